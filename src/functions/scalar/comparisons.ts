import { isDate } from '../../base/realms.ts';
import { commonType, isDecimal, MOST_PRECISION, typeOfValue } from '../../columns/data-types.ts';
import { compareSql } from '../../columns/keys/ordering.ts';
import { STORAGE } from '../../columns/values/encode.ts';
import { formatValue } from '../../columns/values/format.ts';
import { parseIsoDate } from '../../columns/values/parse-dates.ts';
import { afterOperands, commonKind, expectStorage, lowerStrict } from '../../jit/expression/lowered.ts';
import { type Call, literal, type Scalar } from '../../jit/expression/scalar.ts';
import type { Graph, Node } from '../../jit/ir/graph.ts';
import { LongComparer } from '../../kernels/compare-longs.ts';
import { type Family, infix } from '../signature.ts';
import { comparable, rounded, unify, widen } from '../typing.ts';
import { instantOf } from './dates/zones.ts';
import { type Batched, type Meaning, type ScalarFunction, strict } from './definition.ts';
import { asPattern } from './text/on-bytes.ts';

/** Text stands for a date beside one. Only under the type 'any' has the plan not converted it already. */
const beside = (other: unknown, value: unknown, zone?: string): unknown =>
  (typeof value === 'string' && isDate(other) && parseIsoDate(value.trim(), true, zone)) || value;
const compare = (a: unknown, b: unknown): number => compareSql(beside(b, a), beside(a, b));

export function sqlEquals(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return commonType(typeOfValue(beside(b, a)), typeOfValue(beside(a, b))) !== undefined && compare(a, b) === 0;
}

/** Finds a value's position among `values`, or -1. */
export function finder(values: readonly unknown[]): (value: unknown) => number {
  const keyOf = (value: unknown): unknown =>
    typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  const positions = new Map(values.map((value, i) => [keyOf(value), i] as const).reverse());
  return (value) =>
    typeof value === 'object' && value !== null
      ? values.findIndex((other) => sqlEquals(value, other))
      : (positions.get(keyOf(value)) ?? -1);
}

// In SQL, NaN equals itself and is above every number.
export const isNotANumber = (graph: Graph, x: Node): Node => graph.not(graph.apply('equal', x, x));
export const less = (graph: Graph, x: Node, y: Node): Node =>
  graph.or(graph.apply('less', x, y), graph.and(isNotANumber(graph, y), graph.not(isNotANumber(graph, x))));
const equal = (graph: Graph, x: Node, y: Node): Node =>
  graph.or(graph.apply('equal', x, y), graph.and(isNotANumber(graph, x), isNotANumber(graph, y)));

const ORDERED = ['number', 'boolean', 'date'] as const;

/** A longer list is quicker to look up than to compare with. */
const MOST_LISTED = 16;

/** Values that are nested, or of unknown types, may turn out to have no order. */
export const mayLackOrder = ({ operands }: Call): boolean =>
  operands.some(({ type }) => type !== 'null' && !STORAGE[type]);

/** A timestamp that was read from text is read again, and a date beside a constant timestamp starts in the zone. */
function comparisonInZone(call: Call, zone: string): Scalar {
  const operands = call.operands.map((operand, i) => {
    const other = call.operands[1 - i];
    if (operand.kind === 'literal')
      return operand.written
        ? { ...operand, value: beside(operand.value, operand.written, zone), type: other.type }
        : operand;
    return operand.type === 'date' && other.type === 'timestamp' ? instantOf(operand, zone) : operand;
  });
  return { ...call, operands, zone };
}

/** A column of bigints against another, or against a whole constant. */
function comparingLongs({ operands: [a, b] }: Call, meaning: Meaning): Batched | undefined {
  if (a.type !== 'bigint' || (b.type !== 'bigint' && (b.kind !== 'literal' || b.type !== 'integer'))) return undefined;
  const constant = b.kind === 'literal' ? (b.value as number | bigint | null) : undefined;
  if (constant === null) return undefined;
  return {
    kernel: '64-bit comparison',
    open(arena) {
      const comparer = new LongComparer(arena, [
        meaning(0, 1) === true,
        meaning(0, 0) === true,
        meaning(1, 0) === true,
      ]);
      return (first, second) => {
        if (first.kind !== 'bigint') return undefined;
        if (constant !== undefined) return comparer.compare(first, BigInt(constant));
        return second.kind === 'bigint' ? comparer.compare(first, second) : undefined;
      };
    },
  };
}

function comparison(
  meaning: Meaning,
  test: (graph: Graph, x: Node, y: Node) => Node,
): Pick<
  ScalarFunction,
  'exactDecimals' | 'seesOnlyOrder' | 'type' | 'canFail' | 'evaluate' | 'lower' | 'batched' | 'inZone'
> {
  return {
    exactDecimals: true,
    seesOnlyOrder: true,
    type({ name, operands: given }) {
      const operands = given.map((operand, i) => {
        if (operand.kind !== 'literal' || operand.type !== 'string') return operand;
        const value = comparable(name, operand.value, given[1 - i]);
        const isInstant = given[1 - i].type === 'timestamp';
        return { ...literal(value, typeOfValue(value)), ...(isInstant && { written: operand.value as string }) };
      });
      const common = unify(name, operands);
      // Decimals and integers compare as they are held, whatever their scales.
      const held = (operand: Scalar): Scalar => {
        if (common.type === 'timestamp' && operands.every(({ kind }) => kind !== 'literal'))
          return widen(operand, common);
        if (!isDecimal(common)) return rounded(operand);
        return operand.type === 'bigint'
          ? widen(operand, { type: 'double', precision: MOST_PRECISION, scale: 0 })
          : operand;
      };
      return { type: 'boolean', operands: operands.map(held) };
    },
    canFail: mayLackOrder,
    evaluate: strict(({ zone }) => (zone ? (a, b) => meaning(beside(b, a, zone), beside(a, b, zone)) : meaning)),
    inZone: comparisonInZone,
    batched: (call) => comparingLongs(call, meaning),
    lower: lowerStrict(ORDERED, (graph, [x, y]) => ({ kind: 'boolean', value: test(graph, x, y) })),
  };
}

export const COMPARISONS = {
  eq: {
    ...infix('=', '=='),
    doc: {
      usage: 'column.eq(other)',
      summary: 'Equal. NaN equals itself, and a text constant can stand for a date. `neq` is the opposite.',
      example: "F.col('day').eq('2024-01-31')",
    },
    ...comparison(sqlEquals, equal),
    equality: 'strict',
    batched: asPattern((text) => [text]),
  },
  gt: {
    ...infix('>'),
    doc: { usage: 'column.gt(other)', summary: 'Greater. NaN is above every number.', example: "F.col('price').gt(5)" },
    ...comparison(
      (a, b) => compare(a, b) > 0,
      (graph, x, y) => less(graph, y, x),
    ),
  },
  geq: {
    ...infix('>='),
    doc: { usage: 'column.geq(other)', summary: 'Greater or equal.', example: "F.col('price').geq(6.5)" },
    ...comparison(
      (a, b) => compare(a, b) >= 0,
      (graph, x, y) => graph.not(less(graph, x, y)),
    ),
  },
  lt: {
    ...infix('<'),
    doc: { usage: 'column.lt(other)', summary: 'Less.', example: "F.col('change').lt(0)" },
    ...comparison((a, b) => compare(a, b) < 0, less),
  },
  leq: {
    ...infix('<='),
    doc: { usage: 'column.leq(other)', summary: 'Less or equal.', example: "F.col('note').leq('z')" },
    ...comparison(
      (a, b) => compare(a, b) <= 0,
      (graph, x, y) => graph.not(less(graph, y, x)),
    ),
  },
  isin: {
    sql: ['IN'],
    arity: 1,
    parameter: { check: (_, values) => [values].flat() },
    spell: ([a], values: readonly unknown[]) => `(${a} IN (${values.map((value) => formatValue(value)).join(', ')}))`,
    doc: {
      usage: 'column.isin(...values)',
      summary: 'Among these constants. It also takes an array or a Set.',
      example: "F.col('change').isin(1, -7)",
    },
    exactDecimals: true,
    type({ name, operands: [operand], parameter, build }) {
      // Text beside a timestamp, and an instant beside a date, follow the zone: each is a comparison of its own.
      const zoned = operand.type === 'date' ? 'timestamp' : operand.type === 'timestamp' && 'string';
      const [local, others] = [true, false].map((is) =>
        (parameter as unknown[]).filter((each) => (typeOfValue(each) === zoned) === is),
      );
      if (local.length > 0) {
        const anyOf = (tests: Scalar[]): Scalar =>
          tests.length > 1 ? build('or', [anyOf(tests.splice(0, tests.length >> 1)), anyOf(tests)]) : tests[0];
        const tests = local.map((each) => build('eq', [operand, literal(each, typeOfValue(each))]));
        return anyOf(others.length > 0 ? [...tests, build('isin', [operand], others)] : tests);
      }
      const values = (parameter as unknown[]).map((value) => comparable(name, value, operand));
      return { type: 'boolean', parameter: values, nullable: operand.nullable || values.includes(null) };
    },
    canFail: mayLackOrder,
    evaluate({ parameter }, [operand]) {
      const find = finder(parameter as unknown[]);
      const absent = find(null) < 0 ? false : null;
      return (row) => {
        const value = operand(row);
        return value === null ? null : find(value) >= 0 || absent;
      };
    },
    among: ({ parameter }) => parameter as unknown[],
    lowersIf: ({ parameter }) => (parameter as unknown[]).length <= MOST_LISTED,
    lower(call, [operand], target) {
      const { graph } = target;
      expectStorage(call, [operand], ORDERED);
      const listed = (call.parameter as unknown[]).map((value) => target.constant(value));
      const matches = listed.map((each) =>
        each.kind && commonKind(operand, each) ? equal(graph, operand.value, each.value) : graph.constant(false),
      );
      const found = matches.reduce((any, match) => graph.or(any, match), graph.constant(false));
      const valid = listed.every(({ kind }) => kind) ? undefined : found;
      return afterOperands(graph, [operand], { kind: 'boolean', value: found, valid });
    },
  },
} satisfies Family<ScalarFunction>;
