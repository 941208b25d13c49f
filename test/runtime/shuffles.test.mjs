import * as F from 'foldspar/functions';
import { describe, expect, test, vi } from 'vitest';
import { numberColumn } from '../../src/columns/column.ts';
import { retain } from '../../src/columns/select.ts';
import { endLease, isLent, lenderFor, newLease } from '../../src/columns/slabs.ts';
import { copyInto } from '../../src/columns/values/arrays.ts';
import { GroupTable } from '../../src/exec/aggregate/combine.ts';
import { EagerMerge } from '../../src/runtime/task/eager-merge.ts';
import { ON_WORKERS, TINY, watched } from '../support.ts';

const add = (a, b) => a + b;
const series = (length, item) => Int32Array.from({ length }, (_, i) => item(i));

describe('lent memory', () => {
  const ROOM = 2 ** 30;
  const bufferFor = (lease) => lenderFor(lease)(Uint8Array, 1).buffer;

  test('serves another job only once its own has succeeded', () => {
    const [failing, succeeding, next, last] = Array.from({ length: 4 }, () => newLease(ROOM));
    const [dropped, returned] = [bufferFor(failing), bufferFor(succeeding)];
    endLease(failing, true);
    endLease(failing, false);
    expect([dropped, returned].includes(bufferFor(next))).toBe(false);
    endLease(succeeding, false);
    expect(bufferFor(last) === returned).toBe(true);
    for (const lease of [next, last]) endLease(lease, true);
  });

  test('is refused beyond the limit, and is copied by whoever keeps it', () => {
    expect(lenderFor(newLease(1000))(Uint8Array, 1)).toBeUndefined();
    const lease = newLease(ROOM);
    const [values, valid] = [Float64Array, Uint8Array].map((Type) => lenderFor(lease)(Type, 3).fill(1));
    const kept = retain(numberColumn(values, valid));
    expect([values, valid, kept.values, kept.valid].map(isLent)).toEqual([true, true, false, false]);
    expect([...kept.values, ...kept.valid]).toEqual([1, 1, 1, 1, 1, 1]);
    endLease(lease, true);
  });

  test.each([1, 2])('holds no result or cache of jobs that overlap on %i threads', async (threads) => {
    const { sc } = watched({ threads }, { ...(threads > 1 ? ON_WORKERS : TINY), morselRows: 8, sampleRows: 16 });
    const keys = series(400, (i) => i);
    const jobs = [1, 2, 3, 4].flatMap((n) => {
      const v = series(400, () => n);
      const frame = sc.createDataFrame({ k: keys, v }, undefined, 3).groupBy('k').agg(F.sum('v').as('v')).cache();
      const pairs = sc.pairs(keys, v, 1).reduceByKey(add, 3).cache();
      return [async () => (await frame.collectColumns()).v, async () => (await pairs.collectColumns()).values];
    });
    for (let round = 0; round < 2; round++) {
      const results = await Promise.all(jobs.map((job) => job()));
      expect(results).toEqual(jobs.map((_, i) => new Float64Array(400).fill(1 + (i >> 1))));
    }
    await sc.stop();
  });

  test.each([1, 2])(
    'holds no sorted, joined or dealt rows once their job has ended, on %i threads',
    async (threads) => {
      const tuning = { ...(threads > 1 ? ON_WORKERS : TINY), morselRows: 8, broadcastRows: 0 };
      const [{ sc }, { sc: plain }] = [watched({ threads }, tuning), watched({ kernels: false }, tuning)];
      const plansOf = (context, n) => {
        const k = series(400, (i) => (i * 7 * n) % 401);
        const text = Array.from(k, (key) => (key % 9 ? `${n}:${key}` : null));
        const table = context.createDataFrame({ k, text }, undefined, 3).withColumn('text', F.upper('text'));
        const place = F.rowNumber().over(F.Window.partitionBy(F.pmod('k', 5)).orderBy('text'));
        const joined = table.join(table.withColumnRenamed('text', 'other'), 'k', 'full');
        return [table.orderBy('text', 'k'), joined, table.withColumn('place', place), table.rdd.repartition(2)];
      };
      const cached = [1, 2, 3].flatMap((n) => plansOf(sc, n).map((plan) => plan.cache()));
      const expected = await Promise.all([1, 2, 3].flatMap((n) => plansOf(plain, n).map((plan) => plan.collect())));
      for (let round = 0; round < 2; round++)
        for (const [i, plan] of cached.entries()) expect(await plan.collect()).toEqual(expected[i]);
      await sc.stop();
    },
  );

  test('is copied from and to at any alignment', () => {
    const shared = () => new Uint8Array(new SharedArrayBuffer(40_000));
    const bytes = shared()
      .fill(1)
      .map((_, i) => i % 251);
    for (const source of [bytes, Object.assign(shared(), bytes)]) {
      for (const [from, to] of [
        [0, 1],
        [3, 0],
        [7, 2],
        [5, 13],
      ]) {
        const [target, expected] = [shared(), new Uint8Array(40_000)];
        copyInto(target, source.subarray(from, 39_000), to);
        expected.set(source.subarray(from, 39_000), to);
        expect(Buffer.compare(target, expected)).toBe(0);
      }
    }
  });
});

describe('states from workers give the same bits and order', () => {
  async function sumsOf(keys, options, tuning) {
    const { sc, stages } = watched(options, tuning);
    const values = Float64Array.from(keys, (_, i) => Math.sin(i));
    const sums = await sc.pairs(keys, values, 6).reduceByKey(add).collect();
    await sc.stop();
    return { sums, merged: stages()[1].rows };
  }
  const manyKeys = series(1200, (i) => i % 50);
  const inSeveralBatches = { morselRows: 2, cachedGroups: 100 };

  test.each([
    ['when they are few, and are merged on the calling thread', series(600, (i) => i % 4), 3, {}, 4],
    ['when they are more, and are partitioned', manyKeys, 3, inSeveralBatches, 300],
    ['when they are more, and two threads would not gain from partitioning', manyKeys, 2, inSeveralBatches, 50],
    ['when they turn out too many after some batches', manyKeys, 2, { morselRows: 2, cachedGroups: 40 }, 300],
  ])('%s', async (_name, keys, threads, tuning, merged) => {
    const { sums } = await sumsOf(keys, { kernels: false }, TINY);
    expect(await sumsOf(keys, { threads }, { ...ON_WORKERS, ...tuning })).toEqual({ sums, merged });
  });

  test('when memory fills while the calling thread is merging them', async () => {
    const keys = series(6000, (i) => i >> 1);
    const tuning = { ...ON_WORKERS, morselRows: 8, cachedGroups: 10_000 };
    const { sums } = await sumsOf(keys, { kernels: false }, TINY);
    const { absorb } = EagerMerge.prototype;
    for (const fullAt of [3, 8, 13]) {
      let batches = 0;
      const filling = vi.spyOn(EagerMerge.prototype, 'absorb').mockImplementation(function (...given) {
        const full = batches++ === fullAt && vi.spyOn(GroupTable.prototype, 'isFull', 'get').mockReturnValue(true);
        const isTaken = absorb.apply(this, given);
        if (full) full.mockRestore();
        return isTaken;
      });
      expect((await sumsOf(keys, { threads: 2 }, tuning)).sums).toEqual(sums);
      expect(filling.mock.results.findIndex(({ value }) => !value)).toBe(fullAt);
      filling.mockRestore();
    }
  });
});

describe('rows that go straight into the merge give the same bits and order', () => {
  const rows = Array.from({ length: 900 }, (_, i) => ({
    k: i % 7 === 0 ? null : `key ${(i * i) % 211}`,
    whole: i % 5 === 0 ? null : i - 400,
    big: BigInt(i) << 50n,
    float: i % 11 === 0 ? NaN : Math.sin(i),
  }));
  const exact = [F.count('whole'), F.sum('whole'), F.max('big'), F.min('float'), F.max('k'), F.topK('float', 2)];
  const run = (aggregates, options, tuning) =>
    watched(options, { ...TINY, sampleRows: 16, ...tuning })
      .sc.createDataFrame(rows, undefined, 6)
      .groupBy('k')
      .agg(...aggregates)
      .collect();

  /** The result, and how many tasks did not combine. */
  async function withPasses(action) {
    const asked = vi.spyOn(EagerMerge.prototype, 'takesRows', 'get');
    const result = await action();
    const passes = asked.mock.results.filter(({ value }) => value).length;
    asked.mockRestore();
    return [result, passes];
  }

  test.each([
    ['into one table', exact, 1000, 5],
    ['into a table for each partition', exact, 4, 5],
    ['and a sum of floats never does', [...exact, F.sum('float')], 1000, 0],
  ])('%s', async (_name, aggregates, cachedGroups, passes) => {
    const expected = await run(aggregates, { kernels: false });
    expect(await withPasses(() => run(aggregates, {}, { cachedGroups }))).toEqual([expected, passes]);
  });

  test('when memory fills in the middle of a task', async () => {
    const { absorb } = EagerMerge.prototype;
    let passed = 0;
    const filling = vi.spyOn(EagerMerge.prototype, 'absorb').mockImplementation(function (batch, task) {
      const full =
        task.feedsMerge && ++passed === 2 && vi.spyOn(GroupTable.prototype, 'isFull', 'get').mockReturnValue(true);
      const isTaken = absorb.call(this, batch, task);
      if (full) full.mockRestore();
      return isTaken;
    });
    const outcome = await withPasses(() => run(exact));
    filling.mockRestore();
    expect(outcome).toEqual([await run(exact, { kernels: false }), 1]);
  });
});

test('a worker is sent only the columns that are read', async () => {
  const { sc, places } = watched({ threads: 2 }, ON_WORKERS);
  const table = sc.createDataFrame({ n: [1, 2, 3, 4], notSerializable: Array(4).fill(new WeakMap()) }, undefined, 2);
  await table.cache().count();
  expect(await table.agg(F.sum('n').as('sum')).collect()).toEqual([{ sum: 10 }]);
  expect(places()).toEqual(['worker thread']);
  await sc.stop();
});

describe('long batches keep within a small memoryLimit', () => {
  const limited = () => watched({ memoryLimit: 16 << 20 }, {}).sc;

  test('when rows are narrow', async () => {
    const table = limited().createDataFrame({ a: new Uint8Array(1_000_000).fill(3) }, undefined, 1);
    const sums = [1, 2, 3, 4, 6, 12].map((by) => F.sum(F.col('a').divide(by)).as(`by${by}`));
    const [row] = await table.agg(...sums).collect();
    expect(Object.values(row)).toEqual([3e6, 1.5e6, 1e6, 750_000, 500_000, 250_000]);
  });

  test('when each row becomes a large state', async () => {
    const k = series(600_000, (i) => i);
    const groups = limited()
      .createDataFrame({ k }, undefined, 2)
      .groupBy('k')
      .agg(F.varPop('k').as('v'), F.skewness('k'));
    expect(await groups.limit(1).select('v').collect()).toEqual([{ v: 0 }]);
  });

  test('after a column that was read in place', async () => {
    const { sc } = watched({ memoryLimit: 24 << 20 }, {});
    const [cached, borrowed] = [1_100_000, 4_000_000].map((rows) =>
      sc.parallelize(new Float64Array(rows).fill(0.5), 1),
    );
    await cached.cache().count();
    expect(await cached.union(borrowed).coalesce(1).sum()).toBe(2_550_000);
  });
});
