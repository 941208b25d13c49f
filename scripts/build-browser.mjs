// The build for a plain <script type="module">: no bare imports, and one engine behind both entry points.
// Rolldown keeps all that a first job needs in one file. esbuild cuts it into a dozen, which compress worse.
import { build } from 'rolldown';

export async function buildBrowser(dir) {
  await build({
    input: ['dist/index.js', 'dist/functions.js'],
    platform: 'browser',
    transform: { target: 'es2022' },
    output: {
      dir,
      chunkFileNames: 'chunks/[name]-[hash].js',
      codeSplitting: { groups: [{ name: 'engine', tags: ['$initial'] }] },
      minify: true,
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
}
