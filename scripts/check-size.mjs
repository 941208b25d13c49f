// Fails when the files of dist/browser that a page loads for its first RDD or Dataset job are over the limit, gzipped.
// Usage: node scripts/check-size.mjs [KILOBYTES], after a build.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'acorn';

// The aim is 90 KB. Until that is reached, the limit is today's size with a little room, so that it cannot grow unseen.
const limit = Number(process.argv[2] ?? 107);
if (!(limit > 0)) throw new Error(`Expected a limit in kilobytes, but got ${process.argv[2]}`);

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1).padStart(7)} KB`;

// Only static imports count. The browser tests see to it that such a job loads nothing else.
const files = new Set(['dist/browser/index.js', 'dist/browser/functions.js']);
let total = 0;
for (const file of files) {
  const code = readFileSync(file, 'utf8');
  for (const { source } of parse(code, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
    if (source) files.add(join(dirname(file), source.value));
  }
  const gzipped = gzipSync(code, { level: 9 }).length;
  total += gzipped;
  console.log(`${kilobytes(gzipped)}  ${file} (${kilobytes(Buffer.byteLength(code)).trim()} before gzip)`);
}
const isOver = total > limit * 1000;
console.log(`${kilobytes(total)}  in all, which is ${isOver ? 'over' : 'within'} the limit of ${limit} KB`);
process.exitCode = isOver ? 1 : 0;
