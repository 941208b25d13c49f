import { expectTypeOf } from 'vitest';
import { createContext, type RDD } from '../../src/index.ts';

const sc = createContext();
const numbers = sc.parallelize([1, 2, 3]);
const words = sc.parallelize(['a', 'b']);
const pairs = sc.parallelize([
  ['a', 1],
  ['b', 2],
]);

expectTypeOf(numbers).toEqualTypeOf<RDD<number>>();
expectTypeOf(pairs).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(sc.parallelize(new Float64Array(1))).toEqualTypeOf<RDD<number>>();
expectTypeOf(sc.pairs(new Int32Array(1), ['x'])).toEqualTypeOf<RDD<[number, string]>>();
expectTypeOf(words.map((word) => [word, [word.length, true]])).toEqualTypeOf<RDD<[string, [number, boolean]]>>();
expectTypeOf(sc.parallelize([1, null]).filter((x) => x !== null)).toEqualTypeOf<RDD<number>>();

expectTypeOf(pairs.reduceByKey((a, b) => a + b).collect()).resolves.toEqualTypeOf<[string, number][]>();
expectTypeOf(pairs.groupByKey().collectAsMap()).resolves.toEqualTypeOf<Map<string, number[]>>();
expectTypeOf(pairs.collectColumns()).resolves.toEqualTypeOf<{ keys: string[]; values: Float64Array }>();
expectTypeOf(pairs.leftOuterJoin(words.keyBy((word) => word))).toEqualTypeOf<
  RDD<[string, [number, string | undefined]]>
>();
expectTypeOf(
  numbers.aggregate(
    [0, 0],
    ([s, n], v) => [s + v, n + 1],
    (a, b) => [a[0] + b[0], a[1] + b[1]],
  ),
).resolves.toEqualTypeOf<[number, number]>();
expectTypeOf(
  pairs.aggregateByKey(
    () => new Set<number>(),
    (set, v) => set.add(v),
    (a) => a,
  ),
).toEqualTypeOf<RDD<[string, Set<number>]>>();
expectTypeOf(pairs.foldByKey(0, Math.max)).toEqualTypeOf<RDD<[string, number]>>();
expectTypeOf(numbers.sum()).resolves.toEqualTypeOf<number>();

// @ts-expect-error Numbers are not pairs.
numbers.reduceByKey((a, b) => a ?? b);
// @ts-expect-error Text has no sum.
words.sum();
// @ts-expect-error The keys are of different types.
pairs.join(numbers.keyBy((x) => x));
// @ts-expect-error The reducer changes the type.
pairs.reduceByKey((a, b) => `${a}${b}`);

const counted = pairs.mapValues((v) => [v, 1]);
expectTypeOf(counted.reduceByKey((a, b) => [a[0] + b[0], a[1] + b[1]])).toEqualTypeOf<
  RDD<[string, [number, number]]>
>();
expectTypeOf(counted.foldByKey([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]])).toEqualTypeOf<
  RDD<[string, [number, number]]>
>();
expectTypeOf(counted.values().reduce((a, b) => [a[0] + b[0], a[1] + b[1]])).resolves.toEqualTypeOf<[number, number]>();
expectTypeOf(counted.values().fold([0, 0], (a, b) => [a[0] + b[0], a[1] + b[1]])).resolves.toEqualTypeOf<
  [number, number]
>();
expectTypeOf(
  pairs
    .mapValues((v) => ({ range: [v, v] }))
    .reduceByKey((a, b) => ({ range: [a.range[0], b.range[1]] }))
    .values(),
).toEqualTypeOf<RDD<{ range: number[] }>>();
// @ts-expect-error The reducer drops the count.
counted.reduceByKey((a, b) => [a[0] + b[0]]);
// A list that starts as a literal needs its type said once, or it is taken for a tuple.
expectTypeOf(
  pairs.combineByKey(
    (v): number[] => [v],
    (list, v) => [...list, v],
    (a, b) => a.concat(b),
  ),
).toEqualTypeOf<RDD<[string, number[]]>>();
