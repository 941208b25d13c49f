import { twin } from '../program.mjs';
import * as f from './callbacks.mjs';
import { draw, picker, SPECIAL, TEXT } from './data.mjs';

const pick = picker(3);
const QUARTERS = [2, -2, 0.25, 7, -13.5, 7, 40, 1];
const zip = (keys, values) => keys.map((key, i) => [key, values[i]]);
const pairsOf = (keys, values, length) => zip(draw(pick, keys, length), draw(pick, values, length));

/** Each is [data, partitions]. */
const NUMBERS = {
  'plain numbers': [draw(pick, QUARTERS, 11), 3],
  'a typed array with empty partitions': [Int32Array.of(2e9, -5, 2e9), 5],
  nothing: [[], 2],
};
const DOUBLES = {
  ...NUMBERS,
  'one number': [[4.5], 2],
  'equal numbers': [Float64Array.of(3, 3, 3), 2],
  'NaN and infinities': [Float64Array.from(draw(pick, SPECIAL, 9)), 2],
  'a NaN': [Float64Array.of(1, Number.NaN, 7, -3), 1],
};
const PAIRS = {
  'text and null keys': [pairsOf([...TEXT.slice(0, 4), null, '__proto__'], QUARTERS, 16), 3],
  'integer keys and special values': [pairsOf([7, -1, 2e9], SPECIAL, 9), 2],
  'array keys': [
    pairsOf(
      [
        [1, 'a'],
        [1, null],
        [2, 'a'],
      ],
      QUARTERS,
      7,
    ),
    2,
  ],
  nothing: [[], 2],
};
const LEFT = pairsOf(['a', null, '😀', 'left'], [1, 2, 3, null], 7);
const RIGHT = pairsOf(['a', null, '😀', 'right'], ['p', 'q', null], 6);
const WORDS = draw(pick, TEXT, 9);

/** A case for each operation on each input. */
function cross(inputs, operations, options = {}) {
  return Object.entries(operations).flatMap(([name, operate]) =>
    Object.entries(inputs).map(([input, [data, partitions]]) => ({
      title: `${name} of ${input}`,
      run: ({ sc }) => operate(sc.parallelize(data, partitions)),
      // PySpark has its own code for these, with other rules for NaN and empty input, so Scala's is called.
      ...(options.inScala && { spark: ({ doubles }) => operate(doubles(data, partitions)) }),
      ...options,
    })),
  );
}

const only = (inputs, ...names) => Object.fromEntries(names.map((name) => [name, inputs[name]]));
const each = (runs, options) => Object.entries(runs).map(([title, run]) => ({ title, run, ...options }));
const sides = (name, left, right) => (api) => api.sc.parallelize(left, 2)[name](api.sc.parallelize(right, 1));
const JOINS = ['join', 'leftOuterJoin', 'rightOuterJoin', 'fullOuterJoin', 'cogroup', 'subtractByKey'];
const STATS = ['count', 'mean', 'min', 'max', 'sum', 'variance', 'stdev', 'sampleVariance', 'sampleStdev'];

export const rddCases = [
  ...cross(NUMBERS, {
    glom: (rdd) => rdd.glom(),
    'map, filter and flatMap': (rdd) => rdd.map(f.scale).filter(f.positive).flatMap(f.mirror),
    keyBy: (rdd) => rdd.keyBy(f.magnitude),
    mapPartitions: (rdd) => rdd.mapPartitions(f.size),
    mapPartitionsWithIndex: (rdd) => rdd.mapPartitionsWithIndex(f.label),
    count: (rdd) => rdd.count(),
    first: (rdd) => rdd.first(),
    take: (rdd) => rdd.take(4),
    top: (rdd) => rdd.top(3),
    takeOrdered: (rdd) => rdd.takeOrdered(3),
    reduce: (rdd) => rdd.reduce(f.add),
    'reduce by subtraction': (rdd) => rdd.reduce(f.subtract),
    treeReduce: (rdd) => rdd.treeReduce(f.larger),
    'fold from 100': (rdd) => rdd.fold(100, f.add),
    'fold to a minimum from 1': (rdd) => rdd.fold(1, f.smaller),
    'aggregate from [10, 1]': (rdd) => rdd.aggregate([10, 1], f.tally, f.addTallies),
    'aggregate to a Set': (rdd) => rdd.aggregate(new Set([99]), f.insert, f.unite),
    'aggregate to a list': (rdd) => rdd.aggregate(['zero'], f.append, f.concatenate),
    treeAggregate: (rdd) => rdd.treeAggregate([0, 0], f.tally, f.addTallies),
    'sortBy with ties': (rdd) => rdd.sortBy(f.magnitude, false, 2),
  }),
  ...cross(
    NUMBERS,
    { distinct: (rdd) => rdd.distinct(), countByValue: (rdd) => rdd.countByValue() },
    { anyOrder: true },
  ),
  ...cross(only(DOUBLES, 'NaN and infinities'), {
    reduce: (rdd) => rdd.reduce(f.add),
    'reduce to a maximum': (rdd) => rdd.reduce(f.larger),
  }),
  ...cross(
    DOUBLES,
    {
      sum: (rdd) => rdd.sum(),
      min: (rdd) => rdd.min(),
      max: (rdd) => rdd.max(),
      'histogram by count': (rdd) => rdd.histogram(3),
      'histogram by edges': (rdd) => rdd.histogram([-2, 1, 3, 7]),
    },
    { inScala: true },
  ),
  ...cross(
    DOUBLES,
    {
      mean: (rdd) => rdd.mean(),
      stats: async (rdd) => {
        const stats = await rdd.stats();
        return STATS.map((name) => stats[name]);
      },
    },
    { inScala: true, approximate: true },
  ),
  ...cross(
    { 'NaN and both zeros': [[Number.NaN, 0, -0, 1, Number.NaN, 0], 2] },
    { countByValue: (rdd) => rdd.countByValue() },
    { inScala: true, anyOrder: true },
  ),
  ...cross(
    only(DOUBLES, 'plain numbers', 'a NaN'),
    {
      'histogram with one edge': (rdd) => rdd.histogram([1]),
      'top in Scala': (rdd) => rdd.top(2),
      'takeOrdered in Scala': (rdd) => rdd.takeOrdered(9),
      countApproxDistinct: (rdd) => rdd.countApproxDistinct(0.01),
    },
    { inScala: true },
  ),
  ...cross(
    PAIRS,
    {
      reduceByKey: (rdd) => rdd.reduceByKey(f.add),
      'reduceByKey to a maximum': (rdd) => rdd.reduceByKey(f.larger, 1),
      'foldByKey from 100': (rdd) => rdd.foldByKey(100, f.add),
      'aggregateByKey from [10, 1]': (rdd) => rdd.aggregateByKey([10, 1], f.tally, f.addTallies),
      combineByKey: (rdd) => rdd.combineByKey(f.startTally, f.tally, f.addTallies),
      groupByKey: (rdd) => rdd.groupByKey(),
      countByKey: (rdd) => rdd.countByKey(),
      collectAsMap: (rdd) => rdd.collectAsMap(),
    },
    { anyOrder: true },
  ),
  ...cross(
    only(PAIRS, 'text and null keys'),
    {
      'aggregateByKey to a Set': (rdd) => rdd.aggregateByKey(new Set([99]), f.insert, f.unite),
      'aggregateByKey to a list': (rdd) => rdd.aggregateByKey(['zero'], f.append, f.concatenate),
      'foldByKey after partitionBy': (rdd) => rdd.partitionBy(2).foldByKey(100, f.add, 2),
      repartition: (rdd) => rdd.repartition(2),
    },
    { anyOrder: true },
  ),
  ...cross(only(PAIRS, 'text and null keys', 'nothing'), {
    keys: (rdd) => rdd.keys(),
    values: (rdd) => rdd.values(),
    'mapValues and flatMapValues': (rdd) => rdd.mapValues(f.scale).flatMapValues(f.mirror),
    lookup: (rdd) => rdd.lookup('😀'),
    toLocalIterator: (rdd) => rdd.toLocalIterator(),
    'cache and unpersist': (rdd) => rdd.cache().unpersist().persist(),
  }),
  ...cross(only(PAIRS, 'integer keys and special values', 'nothing'), {
    'sortByKey with ties': (rdd) => rdd.sortByKey(),
    'sortByKey descending': (rdd) => rdd.sortByKey(false, 1),
  }),
  ...JOINS.flatMap((name) =>
    each(
      { [`${name} with null keys`]: sides(name, LEFT, RIGHT), [`${name} with an empty side`]: sides(name, LEFT, []) },
      { anyOrder: true },
    ),
  ),
  ...each({
    union: ({ sc }) =>
      sc
        .parallelize(WORDS, 2)
        .union(sc.parallelize([1, null], 3))
        .glom(),
    cartesian: sides('cartesian', [1, 2, 3], ['a', null]),
    coalesce: ({ sc }) => sc.parallelize(WORDS, 5).coalesce(2).glom(),
    'no partitions': ({ sc }) => sc.parallelize([1], 0).count(),
    'fold of text shows the order of merging': ({ sc }) => sc.parallelize(WORDS, 4).fold('0', f.bracket),
    'reduce of text skips empty partitions': ({ sc }) => sc.parallelize(WORDS.slice(0, 3), 5).reduce(f.bracket),
    'treeAggregate from 100': ({ sc }) => sc.parallelize([1, 2, 3], 4).treeAggregate(100, f.add, f.add),
    'treeAggregate of depth 0': ({ sc }) => sc.parallelize([1, 2, 3], 2).treeAggregate(0, f.add, f.add, 0),
    'a callback that throws': ({ sc }) => sc.parallelize([1], 1).map(twin((v) => v.no.such, 'lambda v: v.no.such')),
    'numbers of partitions': ({ sc }) => {
      const [narrow, wide] = [sc.parallelize(LEFT, 2), sc.parallelize(RIGHT, 3)];
      const derived = [narrow.union(wide), narrow.cartesian(wide), wide.coalesce(9), wide.repartition(7)];
      return [...derived, wide.reduceByKey(f.add), wide.groupByKey(4)].map((rdd) => rdd.getNumPartitions());
    },
  }),
  {
    title: 'treeAggregate from 100 in Scala',
    run: ({ sc }) => sc.parallelize([1, 2, 3], 10).treeAggregate(100, f.add, f.add),
    spark: ({ scala }) => scala.treeAggregateFromHundred(),
  },
  {
    title: 'reduceByKey of NaN and both zeros as keys',
    run: ({ sc }) => sc.pairs([Number.NaN, 0, -0, Number.NaN], [1, 2, 4, 8], 2).reduceByKey(f.add).values(),
    spark: ({ scala }) => scala.sumsBySpecialKey(),
    anyOrder: true,
  },
  {
    title: 'sortByKey with a null key',
    run: ({ sc }) => sc.pairs(['a', null, 'B'], [1, 2, 3], 1).sortByKey().values(),
    spark: ({ scala }) => scala.sortedWithNullKey(),
  },
  {
    title: 'text sorts by UTF-16 unit',
    run: ({ sc }) => sc.parallelize(WORDS, 2).takeOrdered(9),
    spark: ({ scala }) => scala.sortedText(WORDS),
  },
  {
    title: 'a join takes the partitions of its hashed or widest side',
    run: ({ sc }) => {
      const [left, right] = [sc.parallelize(LEFT, 2), sc.parallelize(RIGHT, 5)];
      const joins = [
        left.join(right),
        left.partitionBy(3).join(right),
        left.partitionBy(1).join(right.repartition(10)),
      ];
      return joins.map((rdd) => rdd.getNumPartitions());
    },
    spark: ({ scala }) => scala.joinPartitions(),
  },
  {
    title: 'countApproxDistinctByKey',
    run: ({ sc }) =>
      sc
        .parallelize(
          [
            ['a', 1],
            ['b', 1],
            ['a', 2],
            ['a', 1],
          ],
          2,
        )
        .countApproxDistinctByKey(0.01),
    spark: ({ scala }) => scala.approxDistinctByKey(['a', 'b', 'a', 'a'], [1, 1, 2, 1]),
    anyOrder: true,
  },
  {
    title: 'an accumulator counts a broadcast value once for each element of each action',
    run: async ({ sc }) => {
      const [total, step] = [sc.accumulator(5), sc.broadcast(10)];
      const rdd = sc.parallelize([1, 2, 3], 2);
      await rdd.foreach((v) => total.add(v * step.value));
      await rdd.foreach((v) => total.add(v * step.value));
      return total.value;
    },
    spark: ({ scala }) => scala.accumulateTwice(),
  },
];
