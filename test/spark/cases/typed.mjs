// PySpark has no typed Datasets. Each of these cases has its twin, under the same name, in scripts/spark/Twins.scala.
import { MAIN } from './data.mjs';
import { none } from './tables.mjs';

/** Shows every call it gets, nulls included. */
const trace = (Aggregator) =>
  Aggregator.of({
    zero: () => '',
    reduce: (text, v) => `${text}${v};`,
    merge: (a, b) => a + b,
    finish: (text) => `<${text}>`,
  });

/** Counts from 100, which shows how often the zero is used. */
function fromHundred(Aggregator) {
  class FromHundred extends Aggregator {
    zero() {
      return 100;
    }
    reduce(n) {
      return n + 1;
    }
    merge(a, b) {
      return a + b;
    }
    finish(n) {
      return n;
    }
  }
  return new FromHundred();
}

const byText = (t) => t.groupByKey((row) => row.k);
const ids = (rows) => [...rows].map((row) => row.id);
const running = (F) => F.Window.partitionBy('g').orderBy('id');

const RUNS = {
  createDataset: (_t, _F, _A, sc) =>
    sc.createDataset([
      [1, 'é'],
      [2, null],
    ]),
  throughRdd: (t) => t.rdd.map((row) => [row.id, row.s]).toDF('n', 'text'),
  filterAndMap: (t) => t.filter((row) => row.id % 3 === 0).map((row) => row.s),
  flatMap: (t) => t.flatMap((row) => (row.id < 3 ? [row.id, row.id * 10] : [])),
  countByKey: (t) => byText(t).count(),
  keys: (t) => byText(t).keys(),
  typedAggregates: (t, F) =>
    byText(t).agg(
      F.typed.sum((row) => row.id),
      F.typed.count((row) => row.x),
      F.typed.avg((row) => row.id),
    ),
  untypedAggregate: (t, F) => byText(t).agg(F.max('x')),
  mapGroups: (t) => byText(t).mapGroups((key, rows) => [key, ids(rows).length]),
  flatMapGroups: (t) => byText(t).flatMapGroups((key, rows) => (key === 'a' ? [] : ids(rows).slice(0, 2))),
  reduceGroups: (t) =>
    byText(t)
      .mapValues((row) => row.id)
      .reduceGroups((a, b) => a + b),
  cogroup: (t) => {
    const [low, high] = [t.filter((row) => row.id < 4), t.filter((row) => row.id > 13)];
    return byText(low)
      .cogroup(byText(high), (key, left, right) => [[key, ids(left), ids(right)]])
      .toDF('key', 'left', 'right');
  },
  aggregatorByKey: (t, _F, A) =>
    byText(t)
      .mapValues((row) => row.i)
      .agg(trace(A).toColumn().name('trace')),
  udafByKey: (t, F, A) => t.groupBy('g').agg(F.udaf(trace(A))('i').as('trace')),
  udafRollup: (t, F, A) => t.rollup('g').agg(F.udaf(trace(A))('i').as('trace')),
  udafPivot: (t, F, A) =>
    t
      .groupBy('b')
      .pivot('g', [1, 9])
      .agg(F.udaf(trace(A))('i')),
  udafOfNoRows: (t, F, A) => none(t, F).agg(F.udaf(trace(A))('i').as('trace')),
  udafRunning: (t, F, A) => t.select('id', F.udaf(trace(A))('i').over(running(F)).as('trace')),
  udafSliding: (t, F, A) => t.select('id', F.udaf(trace(A))('i').over(running(F).rowsBetween(1, 3)).as('trace')),
  udafName: (t, F, A) =>
    none(t, F)
      .groupBy('g')
      .agg(F.udaf(fromHundred(A))('i')),
  zeroOverall: (t, F, A) => t.agg(F.udaf(fromHundred(A))('i').as('n')),
  zeroByKey: (t, F, A) => t.groupBy('g').agg(F.udaf(fromHundred(A))('i').as('n')),
  zeroOfEmptyPartitions: (_t, F, A, sc) => none(sc.range(0, 4, 1, 2), F).agg(F.udaf(fromHundred(A))('id').as('n')),
  zeroSliding: (t, F, A) => t.select('id', F.udaf(fromHundred(A))('i').over(running(F).rowsBetween(-2, 0)).as('n')),
};

export const typedCases = Object.entries(RUNS).map(([name, run]) => ({
  title: `typed ${name}`,
  run: ({ table, F, Aggregator, sc }) => run(table(MAIN), F, Aggregator, sc),
  spark: ({ table, scala }) => scala[name](table(MAIN)),
  anyOrder: true,
  // Spark makes most of these names from Scala's classes and tuples.
  anyNames: ![
    'createDataset',
    'throughRdd',
    'keys',
    'countByKey',
    'untypedAggregate',
    'aggregatorByKey',
    'udafName',
    'typedAggregates',
    'reduceGroups',
    'udafPivot',
  ].includes(name),
}));
