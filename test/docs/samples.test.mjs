import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import ts from 'typescript';
import { afterAll, expect, test } from 'vitest';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const folder = mkdtempSync(join(tmpdir(), 'foldspar-docs-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, contents) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

const samples = PAGES.flatMap((page) =>
  Array.from(readFileSync(page, 'utf8').matchAll(/^ *```[jt]s\n(.*?)^ *```$/gms), ([, code], i) => {
    const name = `${page.replace(/\W/g, '-')}-${i + 1}`;
    return { name, file: write(`${name}.ts`, `import './given.ts';\n${code}`) };
  }),
);

write('package.json', '{ "type": "module" }');
write('currency.ts', 'export const toEuros = (dollars: number) => dollars * 0.9;');
write('exports/january.csv.gz', gzipSync('zip,day\n01234,31/01/2024\n'));
const ambient = write(
  'wasm.d.ts',
  "declare module 'foldspar/kernels.wasm' { const module: WebAssembly.Module; export default module; }",
);
copyFileSync('test/docs/fixtures/given.ts', join(folder, 'given.ts'));
mkdirSync(join(folder, 'node_modules'));
symlinkSync(resolve('.'), join(folder, 'node_modules/foldspar'));

/** Does what the hosts do that import WebAssembly as a module. */
const wasmAsModule = {
  name: 'wasm-as-module',
  setup(bundler) {
    bundler.onResolve({ filter: /\.wasm$/ }, () => ({ path: resolve('dist/kernels.wasm') }));
    bundler.onLoad({ filter: /\.wasm$/ }, ({ path }) => ({
      contents: `export default new WebAssembly.Module(Buffer.from('${readFileSync(path, 'base64')}', 'base64'));`,
    }));
  },
};

test('the samples in the docs type-check', () => {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    module: ts.ModuleKind.NodeNext,
    typeRoots: [resolve('node_modules/@types')],
    types: ['node'],
  };
  const problems = ts.getPreEmitDiagnostics(ts.createProgram([ambient, ...samples.map(({ file }) => file)], options));
  expect(samples.length).toBeGreaterThan(10);
  expect(
    problems.map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`),
  ).toEqual([]);
});

test.each(samples)('the sample $name runs', async ({ name, file }) => {
  const outfile = join(folder, `${name}.mjs`);
  await build({
    entryPoints: [file],
    outfile,
    bundle: true,
    format: 'esm',
    packages: 'external',
    plugins: [wasmAsModule],
  });
  const env = { ...process.env, FOLDSPAR_SECRET: 'a secret for the samples' };
  const { status, stderr } = spawnSync(process.execPath, [outfile], { cwd: folder, env, encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const targets = Array.from(readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});
