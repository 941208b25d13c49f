// A case is written once, against Foldspar's API. Run against the stand-ins here, it yields its calls as plain data,
// which scripts/spark/ carries out on Spark.
import { createHash } from 'node:crypto';

const trees = new WeakMap();

/** Returns `value` unchanged, and notes the Python expression that stands for it on Spark. */
export function twin(value, python) {
  trees.set(value, { python });
  return value;
}

function toTree(value) {
  if (trees.has(value)) return trees.get(value);
  if (typeof value === 'function') throw new Error(`${value} has no Python twin`);
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (Object.is(value, -0)) return { number: '-0' };
  if (typeof value === 'number' && !Number.isFinite(value)) return { number: String(value) };
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Date) return { date: value.getTime() };
  if (value instanceof Set) return { set: [...value].map(toTree) };
  if (Symbol.iterator in value) return [...value].map(toTree);
  return { object: Object.entries(value).map(toTree) };
}

function standIn(tree) {
  const proxy = new Proxy(() => {}, {
    get: (_, name) => (name === 'then' ? undefined : standIn({ get: [tree, name] })),
    apply: (_target, _this, args) => standIn({ call: [tree, ...args.map(toTree)] }),
  });
  trees.set(proxy, tree);
  return proxy;
}

/** The calls that a case makes on Spark, and a digest that ties a recorded answer to exactly those calls. */
export async function programOf({ run, spark = run }) {
  const roots = new Proxy({}, { get: (_, name) => standIn({ python: name }) });
  const tree = toTree(await spark(roots));
  return { tree, digest: createHash('sha256').update(JSON.stringify(tree)).digest('base64url').slice(0, 8) };
}
