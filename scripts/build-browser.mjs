// The build that every page gets, bundled or not: no bare imports, and one engine behind both entry points.
// docs/architecture.md says how it is made small.
import { readFileSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { bundleWorker } from './build-worker.mjs';
import { arrange } from './shrink/arrange.mjs';
import { dropAnnouncedFields } from './shrink/fields.mjs';
import { dropBareImports, dropExportAliases } from './shrink/link.mjs';
import { renaming, shortNames } from './shrink/rename.mjs';

const ENTRIES = ['index', 'functions'];
/** Tests set the thresholds from outside, so their names stay as the API's do. */
const NAMED_FROM_OUTSIDE = [...ENTRIES, 'base/tuning'].map((path) => `dist/${path}.d.ts`);
/** Loaded only where HAS_DISK holds. The bundler follows an `import()` before it finds that out. */
const SPILLING = /spill.(index|shelf)\.ts$/;
const NODE_ONLY = /src\/(cli|cluster|.*\/node)[/.]/;
/** Each takes what its modules import, unless an earlier one has. That spares a page a chain of requests. */
const GROUPS = [
  { name: 'engine', tags: ['$initial'] },
  { name: 'extras', test: /extras.all\.ts$/ },
  { name: 'files', test: /(open-files|write-relation)\.ts$/ },
];

const isOwnModule = (path) => path.startsWith(resolve('src') + sep);
const isEngine = ({ name }) => name === 'engine';

/** `program` is the compiler's, which has written the declarations in dist/. */
export async function buildBrowser(program, dir) {
  const sources = program.getSourceFiles().filter((file) => !file.isDeclarationFile && !NODE_ONLY.test(file.fileName));
  const rename = renaming(shortNames(program, sources, NAMED_FROM_OUTSIDE));
  const load = async (path) => {
    if (SPILLING.test(path)) return 'export {};';
    return isOwnModule(path) ? rename(readFileSync(path, 'utf8')) : undefined;
  };
  // Messages cross threads, so the worker has to have the page's names.
  const worker = await bundleWorker('src/worker/main.ts', 'browser', load);
  const shrink = {
    name: 'shrink',
    load: (path) =>
      path.endsWith('worker.generated.ts') ? `export const SOURCE = ${JSON.stringify(worker)};` : load(path),
    renderChunk: (code, chunk) => (isEngine(chunk) ? arrange(dropAnnouncedFields(code)) : undefined),
    generateBundle(_, bundle) {
      const chunks = Object.values(bundle);
      dropExportAliases(chunks.find(isEngine), chunks);
      chunks.forEach(dropBareImports);
    },
  };
  await build({
    input: ENTRIES.map((path) => `src/${path}.ts`),
    resolve: { conditionNames: ['foldspar-source', 'browser', 'import', 'default'] },
    platform: 'browser',
    transform: { target: 'es2022' },
    plugins: [shrink],
    checks: { bundlerTimings: false },
    output: {
      dir,
      chunkFileNames: 'chunks/[name]-[hash].js',
      codeSplitting: { groups: GROUPS },
      minify: true,
      comments: { legal: true, annotation: false, jsdoc: false },
    },
  });
}
