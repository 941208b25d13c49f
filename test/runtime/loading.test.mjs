// What Node's build loads, and when. See scripts/build/commonjs.mjs.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const cwd = fileURLToPath(new URL('../..', import.meta.url));
const PRELUDE = `
  const { createContext, FoldsparError } = require('./dist/index.cjs');
  const sc = createContext();
  const F = require('./dist/functions.cjs');
  const loaded = () => Object.keys(require.cache).flatMap((file) => /(\\w+)\\.deferred/.exec(file)?.[1] ?? []);`;

/** What an async function with this body returns, in a fresh process. */
function inFreshProcess(body) {
  const program = `${PRELUDE} (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=commonjs', '-e', program], { cwd, timeout: 30_000 }));
}

test('a small group-by loads no deferred part', () => {
  const body = `
    const rows = await sc.createDataFrame([{ k: 'a', v: 1 }]).groupBy('k').agg(F.sum('v').as('v')).collect();
    return [rows, loaded()];`;
  expect(inFreshProcess(body)).toEqual([[{ k: 'a', v: 1 }], []]);
});

test('the parser loads with the first SQL text, and sql still returns at once', () => {
  const body = `
    const numbers = sc.range(3);
    numbers.createOrReplaceTempView('numbers');
    await numbers.filter(F.col('id').gt(0)).selectExpr('id').collect();
    const before = loaded().includes('sql');
    const { columns } = sc.sql('SELECT id + 1 AS next FROM numbers');
    return [before, loaded().includes('sql'), columns];`;
  expect(inFreshProcess(body)).toEqual([false, true, ['next']]);
});

// Two parts that read each other while they load would see exports that are not there yet.
test('no deferred part needs another in order to load', () => {
  const chunks = readdirSync(`${cwd}dist/chunks`).filter((file) => file.endsWith('.cjs'));
  const [engine, files] = [
    chunks.find((file) => file.startsWith('engine')),
    chunks.filter((file) => file.includes('.deferred')),
  ];
  const loading = (file) => `require('./dist/chunks/${file}')({}, require('./dist/chunks/${engine}'))`;
  expect(files.length).toBeGreaterThan(1);
  for (const file of files) expect(inFreshProcess(`${loading(file)}; return loaded();`)).toEqual([file.split('.')[0]]);
});

test('what loads after the modules are reset, as Jest can do, joins the engine that asked for it', () => {
  const body = `
    const reset = () => Object.keys(require.cache).forEach((file) => delete require.cache[file]);
    reset();
    const table = await sc.read.csv(Buffer.from('k,v\\n' + 'b,1\\na,2\\n'.repeat(20_000)));
    reset();
    const sums = await table.groupBy('k').agg(F.sum('v').as('v')).orderBy('k').collect();
    const error = await sc.read.csv('absent.csv').catch((thrown) => thrown);
    return [sums, error instanceof FoldsparError];`;
  const sums = [
    { k: 'a', v: 40_000 },
    { k: 'b', v: 20_000 },
  ];
  expect(inFreshProcess(body)).toEqual([sums, true]);
});
