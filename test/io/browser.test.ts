import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { scratchFolders } from './tables.ts';

const newFolder = scratchFolders();

const PAGE = `
  const { openTable, readSplit, writeTable } = await import('./index.js');
  async function* batchesOf({ schema, splits }) {
    const context = { budget: { limit: Infinity, used: 0 }, kernels: true };
    for (const split of splits) yield* readSplit(split, schema.map(({ name }) => name), context);
  }
  let table = await openTable('csv', new Blob(['a,b\\n1.5,é\\n']).stream().pipeThrough(new CompressionStream('gzip')));
  let file;
  for (const format of ['parquet', 'arrow', 'json', 'csv']) {
    const parts = [];
    await writeTable(format, new WritableStream({ write: (chunk) => void parts.push(chunk) }), table.schema, batchesOf(table));
    file = new Blob(parts);
    table = await openTable(format, await file.arrayBuffer());
  }
  process.stdout.write(await file.text());
`;

it.each(['SharedArrayBuffer', 'WebAssembly.Module'])(
  'bundles for browsers, and passes a table through every format without %s',
  (missing) => {
    const outdir = newFolder();
    const alias = { '#files': './src/platform/browser/files.ts' };
    buildSync({
      entryPoints: ['src/io/index.ts'],
      bundle: true,
      splitting: true,
      format: 'esm',
      platform: 'browser',
      alias,
      outdir,
    });
    writeFileSync(join(outdir, 'package.json'), '{"type":"module"}');
    writeFileSync(join(outdir, 'page.js'), `delete globalThis.${missing};${PAGE}`);
    expect(execFileSync(process.execPath, [join(outdir, 'page.js')], { encoding: 'utf8' })).toBe('a,b\n1.5,é\n');
  },
);
