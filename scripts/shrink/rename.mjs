import { transform } from 'esbuild';
import { publicNames } from './public-names.mjs';
import { surveyNames } from './survey-names.mjs';

/** Roughly in order of how common they are in minified code. */
const LETTERS = [...'etnrisaoulcdfhpmgyvbwxkSCEATMIPNRODFLBjzqVUWKHGJQXYZ_$'];
const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((second) => LETTERS.slice(0, 16).map((first) => first + second))];

/** Names that the language itself looks up, such as `then`, `next` and `toJSON`, with no call to show it. */
const PROTOCOLS = ['then', 'next', 'return', 'throw', 'done', 'value', 'toJSON', 'handleEvent'];

/** A short name for each property of `files` that is internal, and not in the API of these declaration files. */
export function shortNames(program, files, entries) {
  const { uses, kept } = surveyNames(program, files);
  const fixed = new Set([...kept.keys(), ...publicNames(entries), ...PROTOCOLS]);
  const internal = [...uses.keys()].filter((name) => /^\w{3,}$/.test(name ?? '') && !fixed.has(name) && !(name in {}));
  const free = SHORT_NAMES.filter((name) => !uses.has(name));
  if (internal.length > free.length) throw new Error('There are more internal properties than short names');
  return new Map(internal.sort((a, b) => uses.get(b) - uses.get(a)).map((name, i) => [name, free[i]]));
}

/** Makes a function that turns one TypeScript module into JavaScript, with these properties renamed. */
export function renaming(names) {
  const mangleProps = new RegExp(`^(${[...names.keys()].join('|')})$`);
  const options = {
    loader: 'ts',
    mangleProps,
    mangleQuoted: true,
    mangleCache: Object.fromEntries(names),
    charset: 'utf8',
  };
  return async (code) => (await transform(code, options)).code;
}
