import * as F from 'foldspar/functions';
import { afterAll, describe, expect, test } from 'vitest';
import { failure, ON_WORKERS, watched } from '../support.ts';

const [plain, compiled, shared] = [watched({ kernels: false }, {}), watched(), watched({ threads: 2 }, ON_WORKERS)];
afterAll(() => shared.sc.stop());

const upTo = (length) => Array.from({ length }, (_, i) => i);
const ids = async (table) => (await table.collect()).map(({ id }) => id);
const ROWS = [
  { id: 0, k: 'a', x: 1.5, n: 1 },
  { id: 1, k: null, x: NaN, n: null },
  { id: 2, k: 'a', x: null, n: 3 },
  { id: 3, k: null, x: 4.5, n: 4 },
];

describe.each([
  ['in plain JavaScript', plain],
  ['on kernels', compiled],
  ['on workers', shared],
])('%s', (_, { sc }) => {
  const table = sc.createDataFrame(ROWS, undefined, 3);
  const range = sc.range(0, 40, 1, 4);

  test('offset skips rows across batches and partitions, before or after a limit and a sort', async () => {
    expect(await ids(range.offset(13))).toEqual(upTo(40).slice(13));
    expect(await ids(range.offset(50))).toEqual([]);
    expect(await ids(range.limit(12).offset(9).offset(1))).toEqual([10, 11]);
    expect(await ids(range.sort(F.col('id').desc()).offset(7).limit(3))).toEqual([32, 31, 30]);
  });

  test('first, head, isEmpty and toLocalIterator read the leading rows', async () => {
    const none = table.limit(0);
    expect([await table.first(), await table.head(), await table.head(2)]).toEqual([
      ROWS[0],
      ROWS[0],
      ROWS.slice(0, 2),
    ]);
    expect([await table.isEmpty(), await none.isEmpty(), await none.rdd.isEmpty()]).toEqual([false, true, true]);
    expect((await failure(() => none.first())).code).toBe('EMPTY_INPUT');
    const seen = [];
    for await (const row of table.toLocalIterator()) seen.push(row);
    expect(seen).toEqual(ROWS);
  });

  test('dropDuplicates keeps the whole first row of each key, nulls included', async () => {
    expect(await table.dropDuplicates(['k']).sort('id').collect()).toEqual(ROWS.slice(0, 2));
    expect(await table.select('k').dropDuplicates().count()).toBe(2);
  });

  test('na.fill replaces null and NaN by kind, and na.drop counts what is missing', async () => {
    expect((await table.na.fill(2.5).collect())[1]).toEqual({ id: 1, k: null, x: 2.5, n: 2 });
    expect((await table.na.fill({ k: 7, n: '8' }).collect())[1]).toEqual({ id: 1, k: '7', x: NaN, n: 8 });
    const dropped = [[], [['x']], ['all', ['k', 'x']], [3]].map((given) => ids(table.na.drop(...given)));
    expect(await Promise.all(dropped)).toEqual([[0], [0, 3], [0, 2, 3], [0, 2, 3]]);
    const mapped = table.map((row) => ({ k: row.k, x: row.x }));
    expect(await mapped.na.drop().collect()).toEqual([{ k: 'a', x: 1.5 }]);
    expect((await mapped.na.fill('?', ['k']).collect())[1].k).toBe('?');
  });

  test('dropDuplicates and na take the names of columns that are not known until the job runs', async () => {
    const open = table.map((row) => Object.fromEntries(Object.entries(row)));
    expect(await open.dropDuplicates('k').sort('id').collect()).toEqual(ROWS.slice(0, 2));
    expect((await open.na.fill({ n: 0 }).collect())[1]).toEqual({ ...ROWS[1], n: 0 });
    expect(await ids(open.na.drop(['x']))).toEqual([0, 3]);
    expect((await failure(() => open.na.drop())).message).toContain('name the columns');
  });

  test('a repeated grouping set gives its rows again, with the same id', async () => {
    const totals = table.groupingSets([[], ['k'], []]).agg(F.count('*').as('n'), F.groupingId().as('id'));
    expect(await totals.filter(F.col('id').eq(1)).collect()).toEqual(Array(2).fill({ k: null, n: 4, id: 1 }));
  });

  test('intersect and except take null for equal to null', async () => {
    const [keys, nulls] = [table.select('k'), table.select('k').filter(F.col('k').isNull())];
    expect(await keys.intersect(nulls).collect()).toEqual([{ k: null }]);
    expect(await keys.except(nulls).collect()).toEqual([{ k: 'a' }]);
  });

  test('a sample is the same however it is run, and a later filter does not change it', async () => {
    const sampleIn = (context) => context.range(0, 200, 1, 3).sample(0.3, 7);
    const chosen = await ids(sampleIn(plain.sc));
    expect(await ids(sampleIn(sc))).toEqual(chosen);
    expect(await ids(sampleIn(sc).filter(F.col('id').gt(20)))).toEqual(chosen.filter((id) => id > 20));
    expect(await sc.parallelize(upTo(200), 3).sample(false, 0.3, 7).collect()).toEqual(chosen);
    expect([await ids(range.sample(1)), await ids(range.sample(0))]).toEqual([upTo(40), []]);
  });

  test('zipWithIndex numbers the elements across uneven and empty partitions, and keeps those', async () => {
    const kept = upTo(50).filter((n) => n < 7 || n > 22);
    const numbered = sc
      .parallelize(upTo(50), 5)
      .filter((n) => n < 7 || n > 22)
      .zipWithIndex();
    expect(await numbered.collect()).toEqual(kept.map((n, i) => [n, i]));
    expect(numbered.getNumPartitions()).toBe(5);
  });

  test('groupBy, intersection and subtract compare elements by value', async () => {
    const [left, right] = [sc.parallelize([[1], [1], null, [2], [2]], 2), sc.parallelize([[2], null, [2], [3]], 3)];
    expect(await left.subtract(right).collect()).toEqual([[1], [1]]);
    expect(
      await left
        .intersection(right)
        .sortBy((x) => x)
        .collect(),
    ).toEqual([null, [2]]);
    const groups = await sc
      .parallelize(upTo(5), 2)
      .groupBy((n) => n % 2)
      .collectAsMap();
    expect(Object.fromEntries(groups)).toEqual({ 0: [0, 2, 4], 1: [1, 3] });
  });
});

test('a sample has the size and the spread that chance gives, and each seed and partition its own', async () => {
  const range = plain.sc.range(0, 100_000, 1, 2);
  const [one, other, repeated] = await Promise.all(
    [
      [0.1, 1],
      [0.1, 2],
      [true, 2],
    ].map((given) => ids(range.sample(...given))),
  );
  const isNear = (found, expected) => expect(Math.abs(found - expected)).toBeLessThan(4 * Math.sqrt(expected));
  const chosen = new Set(one);
  isNear(chosen.size, 10_000);
  isNear(other.filter((id) => chosen.has(id)).length, 1000);
  isNear(one.filter((id) => chosen.has(id + 50_000)).length, 500);
  isNear(repeated.length, 200_000);
  isNear(100_000 - new Set(repeated).size, 100_000 * Math.exp(-2));
});

test.each([
  ['a fraction above 1', (table) => table.sample(10)],
  ['a seed that is no number', (table) => table.sample(0.5, 'x')],
  ['a negative offset', (table) => table.offset(-1)],
  ['null as a filling', (table) => table.na.fill(null)],
  ['a name in place of how', (table) => table.na.drop('k')],
  ['grouping sets that are not arrays', (table) => table.groupingSets(['k'])],
  ['an unknown statistic', (table) => table.summary('101%')],
  ['nothing to unpivot', (table) => table.unpivot(['id'], [], 'name', 'value')],
])('%s is refused', async (_, call) => {
  expect((await failure(() => call(plain.sc.createDataFrame(ROWS)))).code).toBe('INVALID_ARGUMENT');
});

test('a sample has the same rows whether or not a window below it is read', async () => {
  const place = F.rank().over(F.Window.orderBy(F.desc('id')));
  const sample = compiled.sc.range(0, 100, 1, 4).withColumn('place', place).sample(0.3, 1);
  expect(await ids(sample.select('id'))).toEqual(await ids(sample));
});
