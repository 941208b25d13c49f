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
const STALLS_SOON = { 'stall-timeout': 1500 };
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

const eventsNamed = async (name) =>
  (await rig.client.xrange('bull:foldspar:events', '-', '+')).filter(([, fields]) => fields[1] === name);

describe('with workers that fail', () => {
  afterEach(() => rig.finishTest());

  test('the task of a worker that is killed goes to another', async () => {
    const [doomed] = await Promise.all([rig.worker(STALLS_SOON), rig.worker(STALLS_SOON)]);
    const answer = mixedJob(rig.context(), 600);
    await rig.running(2);
    await doomed.end('SIGKILL');
    await until('a task stalled', async () => (await eventsNamed('stalled')).length > 0);
    expect(await answer).toStrictEqual(expected);
  });

  test('a task that is delivered twice counts once, accumulators included', async () => {
    const [frozen] = await Promise.all([rig.worker(STALLS_SOON), rig.worker(STALLS_SOON)]);
    const answer = mixedJob(rig.context(), 600);
    await rig.running(2);
    await setTimeout(100);
    frozen.kill('SIGSTOP');
    await until('a task stalled', async () => (await eventsNamed('stalled')).length > 0);
    frozen.kill('SIGCONT');
    expect(await answer).toStrictEqual(expected);
    await frozen.prints(/lock/i);
  });

  test('a task that computes for longer than the lock lasts runs once', async () => {
    await Promise.all([rig.worker(STALLS_SOON), rig.worker(STALLS_SOON)]);
    const numbers = rig.context({ timeout: 1000 }).parallelize([7]);
    const answer = numbers.map((n) => after(4000, n)).collect();
    await rig.running(1);
    await setTimeout(3500);
    expect(await eventsNamed('stalled')).toEqual([]);
    expect(await answer).toEqual([7]);
  });

  test('SIGTERM lets a worker finish its task, and then it ends', async () => {
    const worker = await rig.worker();
    const numbers = rig.context().parallelize([7]);
    const answer = numbers.map((n) => after(700, n)).collect();
    await rig.running(1);
    expect(await worker.end('SIGTERM')).toBe(0);
    expect(await answer).toEqual([7]);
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
    const answer = mixedJob(rig.context(), 400);
    await rig.running(2);
    await rig.redis.end('SIGKILL');
    await setTimeout(600);
    await rig.startRedis();
    expect(await answer).toStrictEqual(expected);
  });

  test('a job goes on after Redis forgets its tasks', async () => {
    const answer = mixedJob(rig.context(), 400);
    await rig.running(2);
    await rig.client.flushdb();
    expect(await answer).toStrictEqual(expected);
  });
});
