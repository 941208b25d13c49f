import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import * as F from '../../dist/functions.js';
import { createContext } from '../../dist/index.js';
import { Rig, until } from './rig.mjs';
import { after, failure, PAIRS, SALES } from './samples.mjs';

const rig = new Rig();
const local = createContext({ threads: 1 });
const parquet = join(rig.folder, 'sales.parquet');
/** Long enough for a busy machine to renew a lock in time. */
const STALL_MILLIS = 4000;
const STALLS_SOON = { 'stall-timeout': STALL_MILLIS };
const add = (a, b) => a + b;

/** An RDD, a Dataset and a Parquet file, aggregated in one job whose first tasks each take `millis`. */
async function mixedJob(sc, millis = 0) {
  const rows = sc.accumulator();
  const slowly = (rdd) => rdd.mapPartitions((all) => after(millis, all)).map((pair) => rows.add(1) ?? pair);
  const means = (sales) =>
    sales
      .groupBy('item')
      .agg(F.avg('price').as('mean'))
      .rdd.map((row) => [row.item, row.mean]);
  const sums = slowly(sc.parallelize(PAIRS, 3))
    .reduceByKey(add)
    .union(means(sc.createDataFrame(SALES, undefined, 2)))
    .union(means(await sc.read.parquet(parquet)));
  return [await sums.sortBy(([, value]) => value, true, 2).collect(), rows.value];
}

let expected;
beforeAll(async () => {
  await rig.start();
  await local.createDataFrame(SALES).write.parquet(parquet);
  expected = await mixedJob(local);
});
afterAll(() => rig.stop());

describe('with workers that fail', () => {
  afterEach(() => rig.finishTest());

  test('the task of a worker that is killed goes to another', async () => {
    const [doomed, stalls] = await Promise.all([rig.worker(STALLS_SOON), rig.countEvents('stalled')]);
    const answer = mixedJob(rig.context(), 600);
    await rig.freeze(doomed);
    await doomed.end('SIGKILL');
    await rig.worker(STALLS_SOON);
    await until('a task stalled', stalls);
    expect(await answer).toStrictEqual(expected);
  });

  test('a task that is delivered twice counts once, accumulators included', async () => {
    const [frozen, stalls] = await Promise.all([rig.worker(STALLS_SOON), rig.countEvents('stalled')]);
    const answer = mixedJob(rig.context(), 600);
    await rig.running(1);
    // So that it has most likely begun to compute.
    await setTimeout(100);
    await rig.freeze(frozen);
    await rig.worker(STALLS_SOON);
    await until('a task stalled', stalls);
    frozen.kill('SIGCONT');
    expect(await answer).toStrictEqual(expected);
    await frozen.prints(/lock|Missing key/i);
  });

  test('a task that computes for longer than the lock lasts runs once', async () => {
    const [starts] = await Promise.all([rig.countEvents('active'), rig.worker(STALLS_SOON), rig.worker(STALLS_SOON)]);
    const numbers = rig.context({ timeout: STALL_MILLIS }).parallelize([7]);
    expect(await numbers.map((n) => after(STALL_MILLIS * 2.5, n)).collect()).toEqual([7]);
    expect(starts()).toBe(1);
  });

  test('SIGTERM lets a worker finish its task, for longer than a driver waits for no worker', async () => {
    const worker = await rig.worker();
    const numbers = rig.context({ timeout: 3000 }).parallelize([7]);
    const answer = numbers.map((n) => after(5000, n)).collect();
    await rig.running(1);
    expect(await Promise.all([worker.end('SIGTERM'), answer])).toEqual([0, [7]]);
  });

  test('a task that exhausts its thread every time is an error, and the worker goes on', async () => {
    await rig.worker({}, { NODE_OPTIONS: '--max-old-space-size=96' });
    const hoard = (n) => {
      for (const all = []; ; ) all.push(new Array(1000).fill(n));
    };
    const numbers = rig.context().parallelize([7]);
    const error = await failure(numbers.map(hoard).collect());
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringMatching(/^map .*died each time/) });
    expect(await numbers.sum()).toBe(7);
  });
});

describe('with a store or a Redis that fails', () => {
  beforeAll(() => Promise.all([rig.worker(STALLS_SOON), rig.worker(STALLS_SOON)]));
  afterEach(() => rig.finishTest({ keepWorkers: true }));
  afterAll(() => rig.stopWorkers());

  const flipLastByte = (file) => {
    const bytes = readFileSync(file);
    bytes[bytes.length - 1] ^= 1;
    writeFileSync(file, bytes);
  };
  const HARMS = {
    deleted: (file) => rmSync(file),
    'cut short': (file) => truncateSync(file, 5),
    changed: flipLastByte,
  };
  const afterStage = (number, act) => ({
    onProgress: ({ stage, done, total }) => void (stage === number && done === total && act()),
  });

  test.each(Object.entries(HARMS))(
    'blocks of all earlier stages that are %s are computed again',
    async (_how, harm) => {
      let harmed = [];
      const harmAll = () => {
        harmed = rig.files();
        harmed.forEach(harm);
      };
      expect(await mixedJob(rig.context(afterStage(3, harmAll)))).toStrictEqual(expected);
      expect(harmed.length).toBeGreaterThan(10);
    },
  );

  test('a lost partition of a cache is computed again', async () => {
    const sums = (sc) => sc.parallelize(PAIRS, 3).reduceByKey(add).cache();
    const cached = sums(rig.context());
    await cached.count();
    rmSync(rig.files()[0]);
    expect(await cached.collect()).toStrictEqual(await sums(local).collect());
    expect(rig.files()).toHaveLength(3);
  });

  test('a lost block that comes out differently the second time is an error', async () => {
    const sc = rig.context(afterStage(0, () => rig.files().forEach(HARMS.deleted)));
    const random = sc.range(0, 5000, 1, 2).rdd.map(() => [Math.random(), 1]);
    const error = await failure(random.partitionBy(8).count());
    expect(error).toMatchObject({ code: 'WORKER_FAILED', message: expect.stringMatching(/gave other rows/) });
  });

  test('a job goes on after Redis restarts', async () => {
    const answer = mixedJob(rig.context(), 1500);
    await rig.running(2);
    await rig.redis.end('SIGKILL');
    await setTimeout(600);
    await rig.startRedis();
    expect(await answer).toStrictEqual(expected);
  });

  test('a job goes on after Redis forgets its tasks', async () => {
    const answer = mixedJob(rig.context(), 1500);
    await rig.running(2);
    await rig.client.flushdb();
    expect(await answer).toStrictEqual(expected);
  });

  test('a Redis that forgets a running task costs no blocks, so even a random job goes on', async () => {
    const starts = await rig.countEvents('active');
    const ones = rig.context().range(0, 5000, 1, 1).rdd;
    const random = ones.map(() => [Math.random(), 1]).partitionBy(2);
    const answer = random.mapPartitions((all) => after(2000, all)).count();
    await until('the shuffle was being read', () => starts() > 1);
    await rig.client.flushdb();
    expect(await answer).toBe(5000);
  });
});
