// Fails when what a page loads for its first RDD or Dataset job, minified and gzipped, is over the limit.
// Usage: node scripts/check-size.mjs [KILOBYTES], after a build.
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

// The aim is 90 KB. Until that is reached, the limit is today's size with a little room, so that it cannot grow unseen.
const limit = Number(process.argv[2] ?? 114);
if (!(limit > 0)) throw new Error(`Expected a limit in kilobytes, but got ${process.argv[2]}`);

// The browser tests see to it that such a job loads none of what is left out here.
const onDemand = {
  name: 'on-demand',
  setup: (bundler) =>
    bundler.onResolve({ filter: /./ }, ({ kind }) => (kind === 'dynamic-import' ? { external: true } : undefined)),
};

const { outputFiles, metafile } = await build({
  stdin: { contents: "export * from 'foldspar'; export * from 'foldspar/functions';", resolveDir: '.' },
  bundle: true,
  minify: true,
  format: 'esm',
  write: false,
  metafile: true,
  plugins: [onDemand],
});

const parts = new Map();
for (const [path, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs)) {
  const part = /node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path)?.[1] ?? /^dist\/\w+/.exec(path)?.[0] ?? 'other';
  parts.set(part, (parts.get(part) ?? 0) + bytesInOutput);
}
const line = (name, bytes) => `${(bytes / 1000).toFixed(1).padStart(7)} KB  ${name}`;
const [{ contents }] = outputFiles;
const gzipped = gzipSync(contents, { level: 9 }).length;
for (const [name, bytes] of [...parts].sort((a, b) => b[1] - a[1])) if (bytes >= 1000) console.log(line(name, bytes));
console.log(line('in all, minified', contents.length));
console.log(line(`gzipped, which is ${gzipped > limit * 1000 ? 'over' : 'within'} the limit of ${limit} KB`, gzipped));
process.exitCode = gzipped > limit * 1000 ? 1 : 0;
