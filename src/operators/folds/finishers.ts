import { FoldsparError } from '../../base/errors.ts';
import { type Column, type NumberColumn, numberColumn, valueColumn } from '../../columns/column.ts';
import { unboxNumbers } from '../../columns/from-values.ts';
import { columnAt } from '../../columns/shape.ts';
import { toValues } from '../../columns/to-values.ts';
import type { Arena } from '../../kernels/arena.ts';
import type { AggregateName, BuiltinCall } from '../../plan/table-aggregate.ts';
import type { Comoments, Moments, Spread } from './moments.ts';
import { percentiles } from './percentile.ts';
import { estimateDistinct } from './sketch.ts';

/** Turns a batch of the states that plan/aggregate-table.ts lists for an aggregate into its results. */
type Finisher = (states: readonly Column[], call: BuiltinCall, arena?: Arena) => Column;

/** The first state, or null where the second, a count that is there if a group can be empty, is 0. */
const unlessEmpty: Finisher = ([results, counts]) => {
  const sizes = counts && (unboxNumbers(counts) as NumberColumn).values;
  if (!sizes?.includes(0)) return results;
  if (results.kind !== 'number')
    return valueColumn(toValues(results).map((result, i) => (sizes[i] > 0 ? result : null)));
  return numberColumn(
    new Float64Array(results.values),
    new Uint8Array(sizes.length).map((_, i) => Number(sizes[i] > 0)),
  );
};

const each =
  <State>(finish: (state: State) => unknown): Finisher =>
  ([state]) =>
    unboxNumbers(valueColumn((toValues(state) as State[]).map((value) => finish(value))));

const variance = (lost: number, root: boolean): Finisher =>
  each(([n, , m2]: Spread) => (n <= lost ? null : root ? Math.sqrt(m2 / (n - lost)) : m2 / (n - lost)));

const sum: Finisher = (states, call) => {
  const [[sums], [type]] = [states, call.types];
  const values = sums.kind === 'number' ? sums.values : toValues(sums);
  if (type === 'integer' && (values as unknown[]).includes(NaN)) {
    throw new FoldsparError(
      'OVERFLOW',
      'a sum of integers passed 2^53 and would not be exact: cast them to bigint or double',
    );
  }
  if (type === 'bigint' && values.some((value) => typeof value === 'bigint' && BigInt.asIntN(64, value) !== value)) {
    throw new FoldsparError('OVERFLOW', 'a sum of bigints does not fit in 64 bits: cast them to double');
  }
  return unlessEmpty(states, call);
};

const avg: Finisher = ([sums, counts], call) => {
  const [totals, sizes] = [sums, counts].map((state) => (unboxNumbers(state) as NumberColumn).values);
  const means = new Float64Array(sums.length);
  for (let i = 0; i < means.length; i++) means[i] = totals[i] / sizes[i];
  return unlessEmpty([numberColumn(means), counts], call);
};

/** Plain states are arrays that a window goes on adding to, so results must not be those very arrays. */
const lists: Finisher = (states, call) =>
  'offsets' in states[0] ? states[0] : each((list: unknown[]) => [...list])(states, call);
const onlyItem = /* @__PURE__ */ each((state: readonly unknown[] | null) => state?.[0] ?? null);

const FINISHERS: Readonly<Record<AggregateName, Finisher>> = {
  count: unlessEmpty,
  sum,
  avg,
  min: unlessEmpty,
  max: unlessEmpty,
  countDistinct: (states, call) =>
    'offsets' in states[0] ? columnAt(states[0], ['size']) : each((list: unknown[]) => list.length)(states, call),
  approxCountDistinct: each(estimateDistinct),
  collectSet: lists,
  collectList: lists,
  first: onlyItem,
  last: onlyItem,
  minBy: onlyItem,
  maxBy: onlyItem,
  varSamp: variance(1, false),
  varPop: variance(0, false),
  stddevSamp: variance(1, true),
  stddevPop: variance(0, true),
  skewness: each(([n, , m2, m3]: Moments) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2))),
  kurtosis: each(([n, , m2, , m4]: Moments) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3)),
  corr: each(([n, , , xy, xx, yy]: Comoments) => (n < 2 || xx * yy === 0 ? null : xy / Math.sqrt(xx * yy))),
  percentile: ([state], { parameter }, arena) => percentiles(state, parameter as number | readonly number[], arena),
  topK: lists,
};

/** Uses no kernel without an arena. */
export function finishBuiltin(states: readonly Column[], call: BuiltinCall, arena?: Arena): Column {
  return FINISHERS[call.name](states, call, arena);
}
