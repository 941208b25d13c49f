// However a job's end falls among the steps of its tasks, nothing is left. Each test forces one order of events.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { Rig, until } from './rig.mjs';
import { after, failure } from './samples.mjs';

const rig = new Rig();
const keysLike = (pattern) => rig.client.keys(`bull:foldspar:${pattern}`);

beforeAll(() => rig.start());
afterEach(() => {
  vi.restoreAllMocks();
  return rig.finishTest();
});
afterAll(() => rig.stop());

/** Starts a job whose one task never ends, and gives a function that cancels it. */
function endlessJob() {
  const controller = new AbortController();
  const numbers = rig.context().parallelize([1]);
  const cancelled = failure(numbers.map((n) => after(1e9, n)).collect(controller));
  return async () => {
    controller.abort();
    expect(await cancelled).toMatchObject({ code: 'CANCELLED' });
  };
}

test('a worker removes a task that it refuses if the job is over, and not if the driver still waits', async () => {
  const queue = new Queue('foldspar', { connection: rig.client });
  const unsigned = { body: '{}', signature: 'wrong' };
  await rig.client.set(queue.toKey('job-awaited'), '');
  for (const jobId of ['job-awaited-0', 'job-over-0']) await queue.add('task', unsigned, { jobId });
  const worker = await rig.worker();
  await worker.prints(/not signed.*not signed/s);
  expect(await worker.end('SIGTERM')).toBe(0);
  expect(await queue.getJobState('job-over-0')).toBe('unknown');
  expect(await queue.getJobState('job-awaited-0')).toBe('failed');
  await queue.remove('job-awaited-0');
  await rig.client.del(queue.toKey('job-awaited'));
  await queue.close();
});

test('a task that reaches Redis after its job was cancelled is removed', async () => {
  const { add } = Queue.prototype;
  const late = vi.spyOn(Queue.prototype, 'add').mockImplementation(async function (...args) {
    await until('the job was withdrawn', async () => (await keysLike('job-*')).length === 0);
    return add.apply(this, args);
  });
  const cancel = endlessJob();
  await until('the task was sent', () => late.mock.calls.length > 0);
  await cancel();
  await late.mock.results[0].value;
  expect(await rig.leftovers()).toEqual([]);
});

test('a worker that is told to end removes a cancelled task first', async () => {
  const worker = await rig.worker();
  const cancel = endlessJob();
  await rig.running(1);
  worker.kill('SIGTERM');
  await worker.prints(/Finishing/);
  await cancel();
  expect(await worker.ended).toBe(0);
  expect(await rig.leftovers()).toEqual([]);
});

test('the next worker removes a cancelled task whose worker died, and what that wrote too late', async () => {
  const doomed = await rig.worker({ 'stall-timeout': 3000 });
  const cancel = endlessJob();
  await rig.running(1);
  const [id] = await rig.client.lrange('bull:foldspar:active', 0, 0);
  await doomed.end('SIGKILL');
  const lock = `bull:foldspar:${id}:lock`;
  await rig.client.set(lock, 'held until the driver has gone');
  await cancel();
  mkdirSync(join(rig.store, id.replace(/-\d+$/, '')));
  expect(await keysLike(id)).toHaveLength(1);
  await rig.client.del(lock);
  await rig.worker({ 'stall-timeout': 3000 });
  await until('nothing was left', async () => (await rig.leftovers()).length === 0);
});
