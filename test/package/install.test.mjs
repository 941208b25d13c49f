// Installs the package outside the checkout, as users do. It needs the npm registry, so it is not part of `npm test`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const root = mkdtempSync(join(tmpdir(), 'foldspar-package-'));
afterAll(() => rmSync(root, { recursive: true }));

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
const packed = () =>
  join(root, run('.', 'npm', 'pack', '--ignore-scripts', '--pack-destination', root).split('\n').at(-1));

const JOB = `
const sc = createContext();
const sums = sc.pairs(Int32Array.of(1, 2, 1), [1, 2, 3]).reduceByKey((a, b) => a + b);
Promise.all([sums.collect(), sc.range(5).agg(F.sum('id').as('sum')).collect()])
  .then(([pairs, [{ sum }]]) => console.log(JSON.stringify([pairs, sum, sums.explain().includes('kernel (sum)')])));`;
const IMPORTS = `import { createContext } from 'foldspar';\nimport * as F from 'foldspar/functions';`;
const ANSWER = '[[[1,4],[2,2]],10,true]';

describe.each([
  ['npm pack', packed],
  ['a git URL', () => `git+${pathToFileURL(resolve('.'))}`],
])('installed from %s', (name, source) => {
  const app = join(root, name.replaceAll(' ', '-'));
  const write = (file, text) => writeFileSync(join(app, file), text) ?? file;
  beforeAll(() => {
    mkdirSync(app);
    write('package.json', '{ "private": true }');
    run(app, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--fetch-retries=5', source());
  });

  test('it runs through import', () => {
    expect(run(app, process.execPath, write('main.mjs', IMPORTS + JOB))).toBe(ANSWER);
  });

  test.runIf(process.features.require_module)('it runs through require', () => {
    const requires = `const { createContext } = require('foldspar');\nconst F = require('foldspar/functions');`;
    expect(run(app, process.execPath, write('main.cjs', requires + JOB))).toBe(ANSWER);
  });

  test('its types check, with no other types installed', () => {
    const misuse = `\nimport type { ClusterOptions } from 'foldspar/cluster';\nexport type Options = ClusterOptions;\n// @ts-expect-error\nsc.range(5).groupBy('nmae');`;
    const flags = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022'];
    expect(
      run(
        app,
        process.execPath,
        resolve('node_modules/typescript/bin/tsc'),
        ...flags,
        write('main.mts', IMPORTS + JOB + misuse),
      ),
    ).toBe('');
  });

  test('its command runs', () => {
    const file = write('sales.csv', 'shop,total\na,1\na,2\n');
    expect(
      run(
        app,
        join(app, 'node_modules/.bin/foldspar'),
        'agg',
        file,
        '--by',
        'shop',
        '--agg',
        'sum:total',
        '--format',
        'csv',
      ).split(/\r?\n/),
    ).toEqual(['shop,sum(total)', 'a,3']);
  });
});
