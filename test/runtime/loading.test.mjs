// What Node's build loads, and when. See scripts/build/commonjs.mjs.
import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const cwd = fileURLToPath(new URL('../..', import.meta.url));
const PRELUDE = `
  const sc = require('./dist/index.cjs').createContext();
  const F = require('./dist/functions.cjs');
  const loaded = () => Object.keys(require.cache).flatMap((file) => /(\\w+)\\.deferred/.exec(file)?.[1] ?? []);`;

/** What an async function with this body returns, in a fresh process. */
function inFreshProcess(body) {
  const program = `${PRELUDE} (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  return JSON.parse(execFileSync(process.execPath, ['--input-type=commonjs', '-e', program], { cwd }));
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
  const files = readdirSync(`${cwd}dist/chunks`).filter((file) => /\.deferred.*cjs$/.test(file));
  expect(files.length).toBeGreaterThan(1);
  for (const file of files)
    expect(inFreshProcess(`require('./dist/chunks/${file}'); return loaded();`)).toEqual([file.split('.')[0]]);
});
