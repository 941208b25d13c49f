import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { cluster } from '../../dist/cluster.js';
import { createContext } from '../../dist/index.js';
import { freePort, launch, Rig } from './rig.mjs';
import { failure } from './samples.mjs';

const rig = new Rig();
const sum = (sc) => sc.parallelize([1, 2, 3], 2).sum();
const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

beforeAll(() => rig.start());
afterEach(async () => {
  const workers = [...rig.workers];
  await rig.finishTest();
  for (const { output } of workers) expectNoCredentials(output);
});
afterAll(() => rig.stop());

function expectNoCredentials(said) {
  const text = inspect(said, { depth: 9, showHidden: true, maxStringLength: null });
  for (const credential of [rig.secret, rig.password, 'hunter2']) expect(text).not.toContain(credential);
}

async function expectError(promise, code, message) {
  const error = await failure(promise);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  expectNoCredentials(error);
}

/** Runs a sum in a copy of the package that has this version and only these dependencies, and gives what it printed. */
async function sumFromCopy(version, dependencies) {
  const root = join(rig.folder, version);
  const manifest = JSON.parse(readFileSync(fromRoot('package.json'), 'utf8'));
  cpSync(fromRoot('dist'), join(root, 'dist'), { recursive: true });
  writeFileSync(join(root, 'package.json'), JSON.stringify({ ...manifest, version }));
  mkdirSync(join(root, 'node_modules'));
  for (const name of dependencies) symlinkSync(fromRoot(`node_modules/${name}`), join(root, 'node_modules', name));
  const script = `
    import { createContext } from '${pathToFileURL(root)}/dist/index.js';
    import { cluster } from '${pathToFileURL(root)}/dist/cluster.js';
    const sc = createContext({ executor: cluster(JSON.parse(process.env.CLUSTER)) });
    await sc.parallelize([1]).sum().catch((error) => console.log(error.code, error.message));`;
  const CLUSTER = JSON.stringify({ redis: rig.url, store: rig.store, secret: rig.secret });
  const driver = launch(process.execPath, ['--input-type=module', '-e', script], { CLUSTER });
  await driver.ended;
  return driver.output;
}

test('a task with a wrong signature is refused before the worker reads anything', async () => {
  // Reading from this store would fail in another way.
  await rig.worker({ store: fromRoot('package.json') });
  await expectError(sum(rig.context({ secret: 'another secret, as long' })), 'WORKER_FAILED', /not signed with/);
});

test('a worker refuses a driver of another version', async () => {
  await rig.worker();
  expect(await sumFromCopy('0.0.1', ['bullmq', 'ioredis'])).toMatch(/^WORKER_FAILED .*and the driver 0\.0\.1\./);
});

test('a missing peer is named, with the command that installs it', async () => {
  expect(await sumFromCopy('0.0.2', [])).toMatch(/npm install bullmq ioredis/);
});

test('a worker with another store is an error', async () => {
  await rig.worker({ store: join(rig.folder, 'elsewhere') });
  await expectError(sum(rig.context()), 'IO_FAILED', /the same store\?/);
});

test('no worker is an error after the deadline, and the context works once there is one', async () => {
  const sc = rig.context({ timeout: 3000 });
  await expectError(sum(sc), 'WORKER_FAILED', /^No worker has served the queue 'foldspar'/);
  await rig.worker();
  expect(await sum(sc)).toBe(6);
});

test('no Redis, or a wrong password, is an error after the deadline, for a driver and for a worker', async () => {
  const cases = [
    [await freePort(), /could not be reached for 3 s: .*ECONNREFUSED/],
    [rig.port, /WRONGPASS/],
  ];
  const check = async ([port, message]) => {
    const settings = { redis: `redis://:hunter2@127.0.0.1:${port}`, timeout: 3000 };
    const worker = rig.launchWorker(settings);
    await expectError(sum(rig.context(settings)), 'IO_FAILED', message);
    expect(await worker.ended).not.toBe(0);
    expect(worker.output).toMatch(message);
  };
  await Promise.all(cases.map(check));
});

test('a worker does not start without a secret', async () => {
  const worker = rig.launchWorker({}, { FOLDSPAR_SECRET: '' });
  expect(await worker.ended).not.toBe(0);
  expect(worker.output).toMatch(/FOLDSPAR_SECRET/);
});

test.each([
  [{ secret: undefined }, /a secret of at least 16/],
  [{ secret: 'hunter2' }, /a secret of at least 16/],
  [{ redis: 'http://:hunter2@127.0.0.1' }, /redis to be a URL/],
  [{ redis: 'redis://:hunter2@127.0.0.1:port' }, /redis to be a URL/],
  [{ store: 's3://me:hunter2@bucket' }, /no credentials in it/],
  [{ store: 's3://bucket?endpoint=http://me:hunter2@127.0.0.1' }, /no credentials in it/],
  [{ store: '' }, /store to be a directory/],
  [{ queue: 'a:b' }, /queue to be/],
  [{ timeout: 0 }, /timeout to be/],
  [{ reddis: 1 }, /the name of an option/],
])('the options %o are refused', (wrong, message) => {
  const make = async () => cluster({ redis: rig.url, store: rig.store, secret: rig.secret, ...wrong });
  return expectError(make(), 'INVALID_ARGUMENT', message);
});

test('an executor must come from cluster(), and does not show its secret', async () => {
  const options = { redis: rig.url, store: rig.store, secret: rig.secret };
  await expectError((async () => createContext({ executor: options }))(), 'INVALID_ARGUMENT', /cluster\(\)/);
  expectNoCredentials(createContext({ executor: cluster(options) }).parallelize([1]));
});
