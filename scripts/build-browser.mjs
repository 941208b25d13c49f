// The build for a plain <script type="module">: no bare imports, and one engine behind both entry points.
import { build } from 'esbuild';

export async function buildBrowser(outdir) {
  await build({
    entryPoints: ['dist/index.js', 'dist/functions.js'],
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    minify: true,
    legalComments: 'eof',
  });
}
