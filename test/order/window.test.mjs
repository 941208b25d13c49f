// Windows in pieces, with kernels and on disk, against one piece in plain JavaScript. That is checked against the
// definitions in test/dataset/window.test.ts, and against Spark.
import fc from 'fast-check';
import * as F from 'foldspar/functions';
import { expect, test } from 'vitest';
import { failure, ON_WORKERS, seeded, TINY, watched } from '../support.ts';
import { rowsOf, TYPES, tableOf, watchedSpillDirectory } from '../tables.mjs';

const spillDirectory = watchedSpillDirectory();
/** Pieces of eight rows. */
const PIECES = { ...TINY, morselRows: 2 };
const PLAIN = [{ kernels: false }, { optimizes: false }];

const offset = fc.oneof(fc.integer({ min: -11, max: 11 }), fc.constant(0));
const FRAMES = fc.record({
  unit: fc.constantFrom('rowsBetween', 'rangeBetween'),
  bounds: fc
    .tuple(fc.option(offset, { nil: -Infinity, freq: 2 }), fc.option(offset, { nil: Infinity, freq: 3 }))
    .map(([a, b]) => [Math.min(a, b), Math.max(a, b)]),
});

const FRAMED = [
  () => F.sum('n'),
  () => F.count('v'),
  () => F.avg('n'),
  () => F.min('x'),
  () => F.max('x'),
  () => F.max('v'),
  () => F.last('v', true),
  () => F.collectList('id'),
  () => F.countDistinct('n'),
  () => F.nthValue('v', 2),
  () => F.nthValue('v', 3, true),
];
const UNFRAMED = [
  F.rowNumber,
  F.rank,
  F.denseRank,
  F.percentRank,
  F.cumeDist,
  () => F.ntile(7),
  () => F.lag('v', 9),
  () => F.lead('n', 3, 0),
];

const tables = (order) =>
  fc.record({ g: fc.constantFrom('boolean', 'boolean', 'string'), o: order, v: TYPES }).chain((some) => {
    const types = { ...some, n: 'integer', x: 'double' };
    return fc.record({
      types: fc.constant(types),
      rows: rowsOf(types, 70),
      partitions: fc.integer({ min: 1, max: 3 }),
      keys: fc.constantFrom(['g'], []),
      direction: fc.constantFrom('asc', 'desc', 'ascNullsLast', 'descNullsFirst'),
    });
  });

function open([options, tuning], { types, rows, partitions, keys, direction }) {
  const { sc } = watched({ spillDirectory, ...options }, tuning);
  return [tableOf(sc, rows, types, partitions), F.Window.partitionBy(...keys).orderBy(F.col('o')[direction]())];
}

const CASES = fc.tuple(
  tables(fc.constantFrom('integer', 'double')),
  fc.array(fc.tuple(fc.constantFrom(...FRAMED), FRAMES), { maxLength: 2 }),
  fc.array(fc.constantFrom(...UNFRAMED), { maxLength: 2 }),
);

function run(context, [table, framed, unframed]) {
  const [rows, spec] = open(context, table);
  const calls = [
    ...framed.map(([call, { unit, bounds }]) => call().over(spec[unit](...bounds))),
    ...unframed.map((call) => call().over(spec)),
  ];
  return rows.select('id', 'g', ...calls.map((call, i) => call.as(`w${i}`))).collect();
}

test.each([
  ['with kernels', [{}, PIECES], 200],
  ['without kernels', [{ kernels: false }, PIECES], 60],
  ['on disk', [{ memoryLimit: 1 }, PIECES], 12],
  ['on workers', [{ threads: 2 }, ON_WORKERS], 8],
])('a large group gives the same rows a piece at a time, %s', async (_, context, runs) => {
  const property = fc.asyncProperty(CASES, async (given) => {
    expect(await run(context, given)).toStrictEqual(await run(PLAIN, given));
  });
  await fc.assert(property, seeded(runs));
});

test('a sum of floats over any frame has the same bits with kernels, without, and on disk', async () => {
  const tuning = { ...TINY, morselRows: 8 };
  const x = Array.from({ length: 150 }, (_, i) => (i % 11 === 0 ? null : Math.sin(i) * 10 ** (i % 9)));
  const property = fc.asyncProperty(
    FRAMES,
    fc.constantFrom(1, 2 ** 30, 2 ** 30),
    async ({ unit, bounds }, memoryLimit) => {
      const sums = (options) =>
        watched({ spillDirectory, ...options }, tuning)
          .sc.createDataFrame({ x, o: x.map((_, i) => i >> 1) })
          .select(F.sum('x').over(F.Window.orderBy('o')[unit](...bounds)))
          .collect();
      expect(await sums({ memoryLimit })).toStrictEqual(await sums({ kernels: false }));
    },
  );
  await fc.assert(property, seeded(25));
});

test('a running sum of integers stays exact where it passes 2^53 on the way', async () => {
  const n = [2 ** 53 - 1, 2, -4];
  const table = watched().sc.createDataFrame({ n, o: [1, 1, 1] });
  const { total } = await table.select(F.sum('n').over(F.Window.orderBy('o')).as('total')).collectColumns();
  expect([...total]).toEqual(n.map(() => 2 ** 53 - 3));
});

test('a filter on a rank keeps the same rows in the same order as it does of the whole window', async () => {
  const filters = fc.constantFrom(
    (k) => F.col('place').leq(k),
    (k) => F.col('place').lt(k + 0.5),
    (k) => F.lit(k).eq(F.col('place')).and(F.col('id').gt(3)),
  );
  const ranking = fc.constantFrom(F.rowNumber, F.rank, F.denseRank);
  const property = fc.asyncProperty(tables(TYPES), ranking, filters, fc.nat(4), async (table, rank, filter, k) => {
    const [actual, expected] = [[{}, TINY], PLAIN].map((context) => {
      const [rows, spec] = open(context, table);
      return rows.select('id', rank().over(spec).as('place'), F.lag('v').over(spec).as('previous')).filter(filter(k));
    });
    expect(actual.explain()).toContain(`for the top ${Math.max(1, k)} of each group`);
    expect(await actual.collect()).toStrictEqual(await expected.collect());
  });
  await fc.assert(property, seeded(100));
});

test('workers, which take later partitions first, keep the groups in their order too', async () => {
  const rows = Array.from({ length: 600 }, (_, id) => ({ id, k: (id * id) % 41, o: (id * 37) % 101 }));
  const place = F.rank().over(F.Window.partitionBy('k').orderBy('o'));
  const [actual, expected] = [[{ threads: 2 }, ON_WORKERS], PLAIN].map((context) => watched(...context).sc);
  const top = (sc) => sc.createDataFrame(rows, undefined, 12).withColumn('place', place).filter('place <= 2').collect();
  expect(await top(actual)).toEqual(await top(expected));
  await actual.stop();
});

test('it spares the shuffle the other rows, unless another window needs them', async () => {
  const { sc, stages } = watched({}, {});
  const spec = F.Window.partitionBy(F.col('id').mod(3)).orderBy(F.desc('id'));
  const top = (...others) =>
    sc
      .range(0, 3000, 1, 2)
      .select('id', F.rowNumber().over(spec).as('place'), ...others)
      .filter(F.col('place').leq(2));
  expect((await top().collectColumns()).id.toSorted()).toEqual(Float64Array.of(2994, 2995, 2996, 2997, 2998, 2999));
  expect(stages().at(-1).rows).toBeLessThan(30);
  for (const other of [F.lead('id', 5), F.cumeDist(), F.sum('id')])
    expect(top(other.over(spec)).explain()).not.toContain('for the top');
});

test('the shares, tiles and nth values of a group', async () => {
  const spec = F.Window.orderBy('o');
  const calls = [F.percentRank(), F.cumeDist(), F.ntile(3), F.ntile(9), F.nthValue('v', 2), F.nthValue('v', 2, true)];
  const table = watched().sc.createDataFrame({ o: [1, 2, 2, 3, 4], v: ['a', null, 'c', 'd', 'e'] });
  const results = await table.select(...calls.map((call) => call.over(spec))).collectColumns();
  expect(Object.values(results).map((column) => [...column])).toEqual([
    [0, 0.25, 0.25, 0.75, 1],
    [0.2, 0.6, 0.6, 0.8, 1],
    [1, 1, 2, 2, 3],
    [1, 2, 3, 4, 5],
    [null, null, null, null, null],
    [null, 'c', 'c', 'c', 'c'],
  ]);
  for (const bad of [() => F.ntile(0), () => F.ntile(), () => F.nthValue('v', 1.5), () => F.nthValue('v', 1, 'yes')])
    expect((await failure(bad)).code).toBe('INVALID_ARGUMENT');
});
