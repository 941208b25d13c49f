// Rewrites a module of declarations so that it compresses better: each becomes a constant, next to those that it is like.
import { gzipSync } from 'node:zlib';
import { ancestor } from 'acorn-walk';
import { minifySync } from 'rolldown/utils';
import { orderForGzip } from './order.mjs';
import { parseModule } from './syntax.mjs';

/** Those that may run a function, a getter or an iterator. */
const RUNS_CODE = ['CallExpression', 'NewExpression', 'TaggedTemplateExpression', 'MemberExpression', 'SpreadElement'];
/** An embedded binary is like no code, and would only keep code apart. */
const BINARY = /[`'"][^`'"$ ]{1000}/;
/** Each gives an order, and chance decides which is a few hundred bytes better. */
const PHRASE_LENGTHS = [4, 5, 6];
const isDeferring = (node) => 'params' in node || (node.type === 'PropertyDefinition' && !node.static);

const minify = (code, options) => minifySync('module.js', code, { module: true, ...options }).code;

/** The names that a declaration mentions, and whether evaluating it may look at any of them. Shadowed ones count too. */
function survey(root) {
  const found = { mentions: new Set(), eager: new Set(), runsCode: false, needsOwnThis: false };
  const mention = ({ name }, _, lineage) => {
    found.mentions.add(name);
    found.needsOwnThis ||= name === 'arguments';
    if (!lineage.some(isDeferring)) found.eager.add(name);
  };
  const run = (_node, _, lineage) => {
    found.runsCode ||= !lineage.some(isDeferring);
  };
  const useThis = () => {
    found.needsOwnThis = true;
  };
  const visitors = { Identifier: mention, VariablePattern: mention, ThisExpression: useThis, MetaProperty: useThis };
  ancestor(root, { ...visitors, ...Object.fromEntries(RUNS_CODE.map((type) => [type, run])) });
  return found;
}

function namesIn(pattern) {
  if (pattern.type === 'Identifier') return [pattern.name];
  const parts = pattern.elements ?? pattern.properties?.map(({ value }) => value);
  if (!parts) throw new Error(`A top-level declaration cannot be moved: it has a ${pattern.type}`);
  return parts.filter(Boolean).flatMap(namesIn);
}

function declarationsOf(statement, code) {
  const textOf = ({ start, end }) => code.slice(start, end);
  if (statement.type === 'FunctionDeclaration') {
    const { id, params, body, generator } = statement;
    const found = survey(statement);
    const [prefix, head] = [statement.async ? 'async ' : '', `(${params.map(textOf)})`];
    const start = generator || found.needsOwnThis ? `function${generator ? '*' : ''}${head}` : `${head}=>`;
    return [
      {
        ...found,
        names: [id.name],
        keyword: 'const',
        text: `${id.name}=${prefix}${start}${textOf(body)}`,
        isHoisted: true,
      },
    ];
  }
  if (statement.type !== 'VariableDeclaration')
    throw new Error(`Importing must do no work, but it runs ${textOf(statement).slice(0, 80)}`);
  // The bundler writes a class as a `var`.
  return statement.declarations.map((node) => ({
    ...(node.init ? survey(node.init) : { mentions: new Set(), eager: new Set() }),
    names: namesIn(node.id),
    keyword: statement.kind === 'let' ? 'let' : 'const',
    text: textOf(node),
  }));
}

function takeApart(code) {
  const { body } = parseModule(code);
  const exports = code.slice(body.pop().start);
  return [body.flatMap((statement) => declarationsOf(statement, code)), exports];
}

/** What has to come before each declaration: all that evaluating it could reach, and that was ready for it before. */
function prerequisitesOf(declarations) {
  const named = new Map(declarations.flatMap((declaration) => declaration.names.map((name) => [name, declaration])));
  const resolve = (names) => [...names].flatMap((name) => named.get(name) ?? []);
  return declarations.map(({ mentions, eager, runsCode }, position) => {
    const reached = new Set(resolve(runsCode ? mentions : eager));
    for (const next of runsCode ? reached : []) for (const further of resolve(next.mentions)) reached.add(further);
    return [...declarations.keys()].filter(
      (i) => reached.has(declarations[i]) && (i < position || declarations[i].isHoisted),
    );
  });
}

/** `order`, with each put off until its prerequisites are in. */
function respecting(prerequisites, order) {
  const [placed, waiting] = [new Set(), new Set()];
  const isReady = (i) => prerequisites[i].every((other) => placed.has(other));
  for (const next of order) {
    waiting.add(next);
    for (let ready = [...waiting].find(isReady); ready !== undefined; ready = [...waiting].find(isReady)) {
      waiting.delete(ready);
      placed.add(ready);
    }
  }
  return [...placed];
}

/** The same module, minified. It must have no imports, and evaluating a declaration must not affect another. */
export function arrange(module) {
  // Long names tell what refers to what, and short ones what will look alike.
  const code = minify(module, { mangle: false });
  const [declarations, exports] = takeApart(code);
  const texts = takeApart(minify(code, { compress: false }))[0].map(({ text }) => text);
  const [binaries, others] = [true, false].map((wanted) =>
    [...texts.keys()].filter((i) => BINARY.test(texts[i]) === wanted),
  );
  const prerequisites = prerequisitesOf(declarations);
  const attempts = PHRASE_LENGTHS.map((phraseLength) => {
    const places = orderForGzip(
      others.map((i) => texts[i]),
      phraseLength,
    );
    const order = respecting(prerequisites, [...binaries, ...places.map((place) => others[place])]);
    const arranged = minify(order.map((i) => `${declarations[i].keyword} ${declarations[i].text};`).join('') + exports);
    return { arranged, bytes: gzipSync(arranged, { level: 9 }).length };
  });
  return attempts.sort((a, b) => a.bytes - b.bytes)[0].arranged;
}
