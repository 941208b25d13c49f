// Bundles the worker into a string, so that it starts wherever Foldspar ends up: there is no file to locate.
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

// A worker starts no workers, so it does not carry a copy of itself.
const withoutItself = {
  name: 'without-itself',
  setup(bundler) {
    bundler.onResolve({ filter: /\/worker\.generated\.ts$/ }, ({ path }) => ({ path, namespace: 'itself' }));
    bundler.onLoad({ filter: /./, namespace: 'itself' }, () => ({ contents: "export const SOURCE = '';" }));
  },
};

const HOSTS = {
  node: { platform: 'node', target: 'node20', minifyWhitespace: true },
  browser: { platform: 'browser', target: 'es2022', minify: true },
};

const loadingWith = (load) => ({
  name: 'loading-with',
  setup: (bundler) =>
    bundler.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => ({ contents: await load(path) })),
});

/** `load` may give JavaScript to stand for a file. */
export async function bundleWorker(entry, host = 'node', load = undefined) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    ...HOSTS[host],
    format: 'iife',
    conditions: ['foldspar-source', 'foldspar-worker'],
    legalComments: 'eof',
    banner: { js: "'use strict';" },
    plugins: load ? [withoutItself, loadingWith(load)] : [withoutItself],
  });
  return outputFiles[0].text;
}

export async function buildWorker(entry, host) {
  const source = await bundleWorker(entry, host);
  const output = `src/platform/${host}/worker.generated.ts`;
  writeFileSync(output, `// Built from ${entry}.\nexport const SOURCE: string = ${JSON.stringify(source)};\n`);
}
