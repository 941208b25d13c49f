import { describeValue, FoldsparError } from '../../base/errors.ts';
import type { AnyFunction } from '../../base/values.ts';
import type { NumberColumn } from '../../columns/column.ts';
import { KeyIndex } from '../../columns/key-index.ts';
import { compareNatural, compareSql } from '../../columns/ordering.ts';
import { FLOAT_SHAPE, type Shape } from '../../columns/shape.ts';
import type { FunctionFold, Seed } from '../../compile/fold.ts';
import type { NumberFold } from '../../kernels/number-states.ts';
import { Widener } from '../../kernels/widen.ts';
import type { BuiltinFold } from '../../plan/folds.ts';
import { javascript, kernel, type Method } from '../task-context.ts';
import type { FastFold, FoldScope } from './fast-fold.ts';
import { DistinctAccumulator, flattening, ListAccumulator } from './list-accumulators.ts';
import { numberAccumulator } from './lowered.ts';
import * as moments from './moments.ts';
import { addToSketch, mergeSketch, sketchAccumulator } from './sketch.ts';

/** One of the engine's folds: its definition in plain JavaScript, and at most one faster way to run it. */
export interface Builtin extends FunctionFold {
  readonly fast?: (input: Shape) => FastFold | undefined;
  /** Set when the faster way is to compile the functions. */
  readonly compiles?: boolean;
}

const FIRST: Seed = { kind: 'first' };
const zero = (value: unknown): Seed => ({ kind: 'zero', value });
const fold = (seed: Seed, step: AnyFunction, fast?: Builtin['fast']): Builtin => ({
  kind: 'function',
  seed,
  step,
  fast,
});
const compiled = (value: readonly number[], step: AnyFunction): Builtin => ({
  ...fold(zero(value), step),
  compiles: true,
});

/** A fast way that takes input of any shape. */
const always =
  (method: Method, open: FastFold['open'], state?: Shape): Builtin['fast'] =>
  () => ({ method, state, universal: true, open });

function overNumbers(op: NumberFold, initial: number): (input: Shape) => FastFold | undefined {
  const open: FastFold['open'] = (scope) => numberAccumulator({ op, initial, input: [] }, scope);
  const method = kernel(op === 'minNumber' ? 'min' : op);
  return (input) => (input.kind === 'number' ? { method, state: FLOAT_SHAPE, open } : undefined);
}

/** The sum kernel, for as long as no group's sum can have left the safe integers. */
function boundedSum(input: Shape): FastFold | undefined {
  const sum = overNumbers('sum', 0)(input);
  const open: FastFold['open'] = (scope) => {
    const widener = new Widener(scope.arena);
    let bound = 0;
    const accepts = (batch: NumberColumn): boolean => {
      bound += widener.largestMagnitude(batch) * batch.length;
      return bound <= Number.MAX_SAFE_INTEGER;
    };
    return { ...(sum as FastFold).open(scope), accepts };
  };
  return sum && { ...sum, open };
}

export function notANumber(value: unknown): FoldsparError {
  return new FoldsparError('TYPE_MISMATCH', `expected a number, but got ${describeValue(value)}`);
}

/** Numbers, or bigints, but not both. */
function addNumeric(sum: number | bigint, value: unknown): number | bigint {
  if (typeof value === typeof sum) return (sum as number) + (value as number);
  if (typeof value === 'bigint' && sum === 0) return value;
  if (value === 0) return sum;
  throw notANumber(value);
}

/** The indexes of the arrays that `addDistinct` builds. An array that has none, being a copy, is indexed afresh. */
const distinctIndexes = new WeakMap<readonly unknown[], KeyIndex>();

function addDistinct(state: unknown[], values: readonly unknown[]): unknown[] {
  let index = distinctIndexes.get(state);
  if (!index) {
    index = new KeyIndex();
    index.idsOf(state);
    distinctIndexes.set(index.keys, index);
  }
  for (const value of values) index.idOf(value);
  return index.keys;
}

function append(list: unknown[], values: readonly unknown[]): unknown[] {
  for (const value of values) list.push(value);
  return list;
}

/** Keeps the `count` greatest, in descending order. */
function addGreatest(list: unknown[], values: readonly unknown[], count: number): unknown[] {
  for (const value of values) {
    let at = list.length;
    while (at > 0 && compareSql(list[at - 1], value) < 0) at--;
    if (at < count) list.splice(at, 0, value);
    if (list.length > count) list.pop();
  }
  return list;
}

function addToHistogram(counts: number[], value: number, edges: readonly number[], even: boolean): number[] {
  const [low, high] = [edges[0], edges[counts.length]];
  if (!(value >= low && value <= high)) return counts;
  let bucket = even ? Math.trunc(((value - low) / (high - low)) * counts.length) || 0 : 0;
  for (let above = counts.length; !even && above - bucket > 1; ) {
    const middle = (bucket + above) >>> 1;
    if (edges[middle] <= value) bucket = middle;
    else above = middle;
  }
  counts[Math.min(bucket, counts.length - 1)]++;
  return counts;
}

const bothNumbers = (a: unknown, b: unknown): boolean => typeof a === 'number' && typeof b === 'number';
const histogram = (even: boolean) => (edges: readonly number[]) =>
  fold(zero(edges.slice(1).fill(0)), (counts: number[], value: number) => addToHistogram(counts, value, edges, even));
const sketch = (step: AnyFunction, merging: boolean) => (precision: number) =>
  fold(
    zero(new Array(2 ** precision).fill(0)),
    step,
    always(kernel('HyperLogLog'), (scope) => sketchAccumulator(precision, merging, scope)),
  );

/** [value, ordering], or null for no row yet. Of rows that tie, the last wins. */
type Ranked = readonly [unknown, unknown] | null;
const best = (sign: number) => () =>
  fold(zero(null), (a: Ranked, b: Ranked) => (b?.[1] == null || (a && sign * compareSql(a[1], b[1]) > 0) ? a : b));

const LISTS = javascript('gathers lists in columns');
const DISTINCT = kernel('distinct set');
const lists = (): ListAccumulator => new ListAccumulator();
const distincts = (scope: FoldScope): DistinctAccumulator => new DistinctAccumulator('list', scope);

const BUILTINS: Readonly<Record<string, (parameter: never) => Builtin>> = {
  count: () =>
    fold(
      zero(0),
      (count: number) => count + 1,
      always(kernel('count'), (scope) => numberAccumulator({ op: 'count', initial: 0, step: 1 }, scope), FLOAT_SHAPE),
    ),
  sum: () => fold(zero(0), addNumeric, overNumbers('sum', 0)),
  floatSum: () => fold(zero(0), (sum: number, value: number | bigint) => sum + Number(value), overNumbers('sum', 0)),
  /** Becomes NaN, and stays so, once it leaves the safe integers. */
  integerSum: () =>
    fold(zero(0), (sum: number, value: number) => (Number.isSafeInteger(sum + value) ? sum + value : NaN), boundedSum),
  addEach: () => fold(FIRST, (a: number[], b: number[]) => a.map((count, i) => count + b[i])),

  // As Math.min and Math.max on numbers.
  min: () =>
    fold(
      FIRST,
      (a: number, b: number) => (bothNumbers(a, b) ? Math.min(a, b) : compareNatural(b, a) < 0 ? b : a),
      overNumbers('min', Infinity),
    ),
  max: () =>
    fold(
      FIRST,
      (a: number, b: number) => (bothNumbers(a, b) ? Math.max(a, b) : compareNatural(b, a) > 0 ? b : a),
      overNumbers('max', -Infinity),
    ),

  // These start from a zero, so that a group may be empty. In SQL NaN is the greatest number, as it is for Math.max.
  mathMin: () => fold(zero(Infinity), Math.min, overNumbers('min', Infinity)),
  minNumber: () =>
    fold(zero(NaN), (a: number, b: number) => (b < a || Number.isNaN(a) ? b : a), overNumbers('minNumber', NaN)),
  mathMax: () => fold(zero(-Infinity), Math.max, overNumbers('max', -Infinity)),
  minValue: () => fold(zero(null), (a: unknown, b: unknown) => (a === null || compareSql(b, a) < 0 ? b : a)),
  maxValue: () => fold(zero(null), (a: unknown, b: unknown) => (a === null || compareSql(b, a) > 0 ? b : a)),
  minBy: best(-1),
  maxBy: best(1),

  // The state is an array of the one value, or an empty one.
  first: () => fold(zero([]), (a: unknown[], value: unknown) => (a.length ? a : [value])),
  mergeFirst: () => fold(zero([]), (a: unknown[], b: unknown[]) => (a.length ? a : b)),
  last: () => fold(zero([]), (_: unknown[], value: unknown) => [value]),
  mergeLast: () => fold(zero([]), (a: unknown[], b: unknown[]) => (b.length ? b : a)),

  list: () => fold(zero([]), (list: unknown[], value: unknown) => append(list, [value]), always(LISTS, lists)),
  mergeLists: () =>
    fold(
      zero([]),
      append,
      always(LISTS, (scope) => flattening(lists(), scope)),
    ),
  distinct: () =>
    fold(zero([]), (set: unknown[], value: unknown) => addDistinct(set, [value]), always(DISTINCT, distincts)),
  mergeDistinct: () =>
    fold(
      zero([]),
      addDistinct,
      always(DISTINCT, (scope) => flattening(distincts(scope), scope)),
    ),
  greatest: (count: number) => fold(zero([]), (list: unknown[], value: unknown) => addGreatest(list, [value], count)),
  mergeGreatest: (count: number) => fold(zero([]), (a: unknown[], b: unknown[]) => addGreatest(a, b, count)),

  sketch: sketch(addToSketch, false),
  mergeSketches: sketch(mergeSketch, true),
  histogram: histogram(false),
  evenHistogram: histogram(true),

  spread: () => compiled([0, 0, 0], moments.addToSpread),
  mergeSpreads: () => compiled([0, 0, 0], moments.mergeSpreads),
  moments: () => compiled([0, 0, 0, 0, 0], moments.addToMoments),
  mergeMoments: () => compiled([0, 0, 0, 0, 0], moments.mergeMoments),
  comoments: () => compiled([0, 0, 0, 0, 0, 0], moments.addToComoments),
  mergeComoments: () => compiled([0, 0, 0, 0, 0, 0], moments.mergeComoments),
};

export function builtinFor({ name, parameter }: BuiltinFold): Builtin {
  return BUILTINS[name](parameter as never);
}
