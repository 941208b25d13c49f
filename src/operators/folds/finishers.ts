import { FoldsparError } from '../../base/errors.ts';
import { type Column, type NumberColumn, numberColumn, valueColumn } from '../../columns/column.ts';
import { unboxNumbers } from '../../columns/from-values.ts';
import { columnAt } from '../../columns/shape.ts';
import { toValues } from '../../columns/to-values.ts';
import { type Arena, Region } from '../../kernels/arena.ts';
import type { AggregateName, BuiltinCall } from '../../plan/table-aggregate.ts';
import { finishGreatest } from './greatest.ts';
import type { Comoments, Moments, Spread } from './moments.ts';
import { percentiles } from './percentile.ts';
import { estimateDistinct } from './sketch.ts';

/** Turns a batch of the states that plan/aggregate-table.ts lists for an aggregate into its results. */
type Finisher = (states: readonly Column[], call: BuiltinCall, arena?: Arena) => Column;

/** Room for results. In an arena it is resident, which spares the fresh pages. */
function floats(length: number, arena: Arena | undefined): NumberColumn {
  if (!arena) return numberColumn(new Float64Array(length));
  const region = new Region(arena);
  region.reserve(length * 8);
  return region.column('number', Float64Array, length);
}

/** The first state, or null where the second, a count that is there if a group can be empty, is 0. */
const unlessEmpty: Finisher = ([results, counts], _, arena) => {
  const sizes = counts && (unboxNumbers(counts) as NumberColumn).values;
  if (!sizes?.includes(0)) return results;
  if (results.kind !== 'number')
    return valueColumn(toValues(results).map((result, i) => (sizes[i] > 0 ? result : null)));
  const valid = new Uint8Array(sizes.length);
  for (let i = 0; i < valid.length; i++) valid[i] = Number(sizes[i] > 0);
  const copy = floats(results.length, arena);
  copy.values.set(results.values);
  return Object.assign(copy, { valid });
};

const each =
  <State>(finish: (state: State) => unknown): Finisher =>
  ([state]) =>
    unboxNumbers(valueColumn((toValues(state) as State[]).map((value) => finish(value))));

const variance = (lost: number, root: boolean): Finisher =>
  each(([n, , m2]: Spread) => (n <= lost ? null : root ? Math.sqrt(m2 / (n - lost)) : m2 / (n - lost)));

const sum: Finisher = (states, call, arena) => {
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
  return unlessEmpty(states, call, arena);
};

const avg: Finisher = ([sums, counts], call, arena) => {
  const means = floats(sums.length, arena);
  const [totals, sizes, target] = [sums, counts, means].map((state) => (unboxNumbers(state) as NumberColumn).values);
  for (let i = 0; i < target.length; i++) target[i] = totals[i] / sizes[i];
  return unlessEmpty([means, counts], call, arena);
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
  topK: ([states], _, arena) => finishGreatest(states, (length) => floats(length, arena)),
};

/** Uses no kernel without an arena. With one, the results may be resident in it. */
export function finishBuiltin(states: readonly Column[], call: BuiltinCall, arena?: Arena): Column {
  return FINISHERS[call.name](states, call, arena);
}
