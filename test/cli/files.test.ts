import { execFile } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { SUMS } from '../io/csv-cases.ts';
import { scratchFolders } from '../io/tables.ts';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const newFolder = scratchFolders();

function run(text: string, ...flags: string[]): Promise<{ out: string; err: string; cwd: string }> {
  const cwd = newFolder();
  writeFileSync(join(cwd, 'x.csv'), text);
  return new Promise((resolve) => {
    const args = [MAIN, 'agg', 'x.csv', '--format', 'csv', ...flags];
    execFile(process.execPath, args, { cwd }, (_, out, err) => resolve({ out, err, cwd }));
  });
}

test.concurrent('amounts are numbers where an aggregate needs them, and text elsewhere', async () => {
  const { text, sum } = SUMS.dollars;
  expect(await run(text, '--agg', 'sum:v,max:v')).toMatchObject({ out: `sum(v),max(v)\n${sum},1200\n`, err: '' });
  expect((await run(SUMS.euros.text, '--by', 'v')).out).toContain('"9,50 €",1');
});

test.concurrent('a column that the query does not use cannot stop it', async () => {
  expect(await run('day,v\n01/02/2031,1\n03/04/2031,2\n', '--agg', 'sum:v')).toMatchObject({
    out: 'sum(v)\n3\n',
    err: '',
  });
});

test.concurrent('--schema takes a decimal among other types', async () => {
  const { out } = await run(
    'k,v\n01,0.1\n01,0.2\n',
    '--schema',
    'v:decimal(9,2),k:integer',
    '--by',
    'k',
    '--agg',
    'sum:v',
  );
  expect(out).toMatch(/^1,0\.30?$/m);
});

test.concurrent('--output refuses the name of a format that it cannot write', async () => {
  const { err, cwd } = await run('v\n1\n', '--output', 'r.xlsx');
  expect(err).toMatch(/cannot write \.xlsx/);
  expect(existsSync(join(cwd, 'r.xlsx'))).toBe(false);
});
