// Bundles the worker into a string, so that it starts wherever Foldspar ends up: there is no file to locate.
import { existsSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

// A worker starts no workers, so it does not carry a copy of itself.
const withoutItself = {
  name: 'without-itself',
  setup(bundler) {
    bundler.onResolve({ filter: /\/worker\.generated\.ts$/ }, ({ path }) => ({ path, namespace: 'itself' }));
    bundler.onLoad({ filter: /./, namespace: 'itself' }, () => ({ contents: "export const SOURCE = '';" }));
  },
};

export async function bundleWorker(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    write: false,
    platform: 'node',
    target: 'node20',
    format: 'iife',
    conditions: ['foldspar-source'],
    minifyWhitespace: true,
    legalComments: 'eof',
    banner: { js: "'use strict';" },
    plugins: [withoutItself],
  });
  return outputFiles[0].text;
}

export async function buildWorker(entry, output) {
  const source = existsSync(entry) ? await bundleWorker(entry) : `throw new Error('${entry} was not built');`;
  writeFileSync(output, `// Built from ${entry}.\nexport const SOURCE: string = ${JSON.stringify(source)};\n`);
}
