import { FoldsparError } from '../../../base/errors.ts';
import { literal, type Scalar } from '../../../jit/expression/scalar.ts';
import { lengths, recased, substrings } from '../../../kernels/scalar/text.ts';
import type { Family } from '../../signature.ts';
import { unify } from '../../typing.ts';
import { withZone } from '../dates/zones.ts';
import {
  type Behaviour,
  hasUntypedOperand,
  type ScalarFunction,
  shorthand,
  strict,
  type UntypedCall,
} from '../definition.ts';
import { itemTexts } from '../nested/arrays.ts';
import { constantIn, expectOperand, strictly, strictlyFor, valueAs } from '../operands.ts';
import { charactersOf, lengthOf, substring } from './code-points.ts';
import { onBytes } from './on-bytes.ts';

/** Spark's stand-in for "all the rest". */
const ANY_LENGTH = 2 ** 31 - 1;
/** Well below the longest string of any engine. */
const MAX_PADDED = 2 ** 27;

/** Unicode's title case, which is upper case but for ligatures, four Latin digraphs and Georgian. */
function titleCase(character: string): string {
  if (/[\u10d0-\u10ff]/.test(character)) return character;
  const [first, ...rest] = character.toUpperCase();
  const digraph = 'ǄǇǊǱ'.indexOf(first);
  return digraph >= 0 ? 'ǅǈǋǲ'[digraph] : first + rest.join('').toLowerCase();
}

/** The word is lowered whole, since a final sigma depends on what is before it. */
const capitalised = (word: string, first: string): string =>
  titleCase(first) + word.toLowerCase().slice(first.toLowerCase().length);

function trimming(name: string, side: 'BOTH' | 'LEADING' | 'TRAILING', where: string): ScalarFunction {
  return {
    sql: [name],
    arity: 1,
    optional: 1,
    reversedInSql: true,
    spell: ([a, set]) => (set === undefined ? `${name}(${a})` : `TRIM(${side} ${set} FROM ${a})`),
    doc: {
      usage: `F.${name}(column, characters?)`,
      summary: `Without spaces, or any of the given characters, at ${where}.`,
      example: `F.${name}('code', '-0')`,
    },
    ...strictly(['text', 'text'], 'string', (text, set = ' ') => {
      const [characters, unwanted] = [charactersOf(text), charactersOf(set)];
      let [start, end] = [0, characters.length];
      while (side !== 'TRAILING' && start < end && unwanted.includes(characters[start])) start++;
      while (side !== 'LEADING' && start < end && unwanted.includes(characters[end - 1])) end--;
      return typeof characters === 'string' ? text.slice(start, end) : characters.slice(start, end).join('');
    }),
  };
}

function padding(join: (text: string, fill: string) => string): Behaviour {
  const ofText = strictlyFor(['text', 'whole', 'text'], 'string', ({ name }) => (text, length, pad) => {
    const missing = length - lengthOf(text);
    if (missing <= 0 || pad === '') return substring(text, 1, length);
    if (length > MAX_PADDED) throw new FoldsparError('LIMIT_EXCEEDED', `${name}: ${length} characters are too many`);
    return join(text, substring(pad.repeat(Math.ceil(missing / lengthOf(pad))), 1, missing));
  });
  return {
    ...ofText,
    exactDecimals: true,
    type: (call) => ofText.type({ ...call, operands: call.operands.with(0, asText(call, call.operands[0])) }),
    canFail: (call) => hasUntypedOperand(call) || !((constantIn(call.operands[1]) as number) <= MAX_PADDED),
  };
}

/** Numbers, booleans and dates are joined and padded as `cast` spells them. */
function asText(call: UntypedCall, operand: Scalar): Scalar {
  const isNested = ['array', 'struct', 'binary'].includes(operand.type);
  return isNested ? expectOperand(call, 'text', operand) : call.build('cast', [operand], 'string');
}

function beforeDelimiter(text: string, delimiter: string, count: number): string {
  if (delimiter === '' || count === 0) return '';
  let at = count > 0 ? -1 : text.length;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1;
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

export const TEXT = {
  lower: {
    sql: ['lower', 'lcase'],
    arity: 1,
    doc: {
      usage: 'F.lower(column)',
      summary: "In lower case, by Unicode's rules and in no locale.",
      example: "F.lower('name')",
    },
    ...strictly(['text'], 'string', (text) => text.toLowerCase()),
    batched: onBytes((arena) => recased(arena, 'toLowerCase')),
  },
  upper: {
    sql: ['upper', 'ucase'],
    arity: 1,
    doc: { usage: 'F.upper(column)', summary: 'In upper case.', example: "F.upper('name')" },
    ...strictly(['text'], 'string', (text) => text.toUpperCase()),
    batched: onBytes((arena) => recased(arena, 'toUpperCase')),
  },
  initcap: {
    sql: ['initcap'],
    arity: 1,
    doc: {
      usage: 'F.initcap(column)',
      summary: 'In lower case, with a capital at the start and after each space.',
      example: "F.initcap('name')",
    },
    ...strictly(['text'], 'string', (text) => text.replace(/([^ ])[^ ]*/gu, capitalised)),
  },
  trim: trimming('trim', 'BOTH', 'both ends'),
  ltrim: trimming('ltrim', 'LEADING', 'the start'),
  rtrim: trimming('rtrim', 'TRAILING', 'the end'),
  length: {
    sql: ['length', 'len', 'char_length', 'character_length'],
    arity: 1,
    doc: { usage: 'F.length(column)', summary: 'The number of code points.', example: "F.length('name')" },
    ...strictly(['text'], 'integer', lengthOf),
    batched: onBytes(lengths),
  },
  substring: {
    sql: ['substring', 'substr'],
    arity: 2,
    defaults: [ANY_LENGTH],
    doc: {
      usage: 'F.substring(column, position, length?)',
      summary: 'The part from a position, which counts from 1, or back from -1.',
      example: "F.substring('name', 5, 3)",
    },
    ...strictly(['text', 'whole', 'whole'], 'string', substring),
    batched: onBytes(substrings),
  },
  left: {
    sql: ['left'],
    arity: 2,
    doc: { usage: 'F.left(column, length)', summary: 'The first characters.', example: "F.left('name', 3)" },
    ...shorthand(({ operands: [text, length], build }) => build('substring', [text, literal(1, 'integer'), length])),
  },
  right: {
    sql: ['right'],
    arity: 2,
    doc: { usage: 'F.right(column, length)', summary: 'The last characters.', example: "F.right('name', 3)" },
    ...strictly(['text', 'whole'], 'string', (text, length) => substring(text, -length, length)),
    batched: onBytes((arena, length: number) => substrings(arena, -length, length)),
  },
  substringIndex: {
    sql: ['substring_index'],
    arity: 3,
    doc: {
      usage: 'F.substringIndex(column, delimiter, count)',
      summary: 'What is before the delimiter of that number or, for a negative count, after it, counting from the end.',
      example: "F.substringIndex('url', '/', 1)",
    },
    ...strictly(['text', 'text', 'whole'], 'string', beforeDelimiter),
  },
  splitPart: {
    sql: ['split_part'],
    arity: 3,
    doc: {
      usage: 'F.splitPart(column, delimiter, number)',
      summary: "One of the parts between delimiters, counting from 1 or back from -1, or `''` if there are too few.",
      example: "F.splitPart('url', '/', 2)",
    },
    ...strictlyFor(['text', 'text', 'whole'], 'string', ({ name }) => (text, delimiter, number) => {
      if (number === 0) throw new FoldsparError('INVALID_ARGUMENT', `${name}: parts count from 1, or back from -1`);
      return (delimiter === '' ? [text] : text.split(delimiter)).at(number > 0 ? number - 1 : number) ?? '';
    }),
    canFail: (call) => hasUntypedOperand(call) || !constantIn(call.operands[2]),
  },
  lpad: {
    sql: ['lpad'],
    arity: 2,
    defaults: [' '],
    doc: {
      usage: 'F.lpad(column, length, pad?)',
      summary: 'Padded at the start, with spaces unless `pad` is given, or else cut to that length.',
      example: "F.lpad('code', 8, '*')",
    },
    ...padding((text, fill) => fill + text),
  },
  rpad: {
    sql: ['rpad'],
    arity: 2,
    defaults: [' '],
    doc: { usage: 'F.rpad(column, length, pad?)', summary: 'The same, at the end.', example: "F.rpad('code', 8, '*')" },
    ...padding((text, fill) => text + fill),
  },
  replace: {
    sql: ['replace'],
    arity: 2,
    defaults: [''],
    doc: {
      usage: 'F.replace(column, search, replacement?)',
      summary: 'With each `search` replaced, or left out.',
      example: "F.replace('url', '/', ' ')",
    },
    ...strictly(['text', 'text', 'text'], 'string', (text, search, replacement) =>
      search === '' ? text : text.split(search).join(replacement),
    ),
  },
  concat: {
    sql: ['concat'],
    arity: 1,
    variadic: true,
    doc: {
      usage: 'F.concat(...columns)',
      summary: 'Texts, or arrays, end to end. Numbers and dates become text.',
      example: "F.concat('name', F.lit(': '), 'price')",
    },
    exactDecimals: true,
    type(call) {
      const { name, operands } = call;
      if (!operands.some(({ type }) => type === 'array'))
        return { type: 'string', operands: operands.map((operand) => asText(call, operand)) };
      return {
        ...unify(
          name,
          operands.map((operand) => expectOperand(call, 'array', operand)),
        ),
        type: 'array',
      };
    },
    canFail: hasUntypedOperand,
    evaluate: strict((call) => (...parts) => {
      const given = parts.slice(0, call.operands.length);
      return call.type === 'array' ? given.flatMap((part) => valueAs(call, 'array', part)) : given.join('');
    }),
  },
  concatWs: {
    sql: ['concat_ws'],
    arity: 1,
    variadic: true,
    doc: {
      usage: 'F.concatWs(separator, ...columns)',
      summary: 'Texts, and arrays of them, with a separator between. Nulls are skipped.',
      example: "F.concatWs('+', 'name', 'note', 'tags')",
    },
    exactDecimals: true,
    type(call) {
      const [separator, ...parts] = call.operands;
      const texts = parts.map((part) => (part.type === 'array' || part.type === 'any' ? part : asText(call, part)));
      const operands = [expectOperand(call, 'text', separator), ...texts];
      return { type: 'string', nullable: separator.nullable, operands };
    },
    canFail: hasUntypedOperand,
    evaluate:
      (call, [first, ...parts]) =>
      (row) => {
        const separator = first(row);
        if (separator === null) return null;
        const texts = parts.flatMap((part, i) => {
          const value = part(row);
          return typeof value === 'string' ? value : itemTexts([value].flat(), call.operands[i + 1], call.zone);
        });
        return texts.join(valueAs(call, 'text', separator));
      },
    inZone: withZone,
  },
} satisfies Family<ScalarFunction>;
