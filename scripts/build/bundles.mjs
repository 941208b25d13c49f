// The code in dist/. Within each build, the entry points share one engine, and formats and the worker load on demand.
import { chmodSync, readFileSync } from 'node:fs';
import { bundle, MINIFIED, TRACEABLE } from './bundle.mjs';
import { DEFERRED_GROUPS, quickCommonJs } from './commonjs.mjs';
import { ENTRY_POINTS, markAsCommonJs, write } from './files.mjs';
import { oneEngine } from './one-engine.mjs';

const PEERS = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).peerDependencies);
const inputsOf = (names) => Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]));

/** Embedded binaries and scripts would double in size, and have no lines to map. */
const unmappedEmbeddings = {
  name: 'unmapped-embeddings',
  transform: { filter: { id: /\.generated\.ts$/ }, handler: (code) => ({ code, map: { mappings: '' } }) },
};

/** A group takes along all that its modules import, unless an earlier one has. That keeps the chunks few. */
const GROUPS = [
  { name: 'engine', test: /src.(index|functions)\.ts$/ },
  { name: 'files', test: /src.(io.(index|options|source.input)|api.*(open-files|write-relation))\.ts$/ },
];

const bundleLibrary = ({ plugins = [], output, ...options }) =>
  bundle({
    external: PEERS,
    plugins: [unmappedEmbeddings, ...plugins],
    ...options,
    output: { sourcemap: true, codeSplitting: { groups: GROUPS }, ...output },
  });

/**
 * What Node runs. It is CommonJS, and `import` gets modules that pass its exports on, so a program that uses both
 * `import` and `require` has one engine. It holds its libraries, as some of them cannot be required.
 */
async function buildForNode() {
  const command = 'cli/main';
  const chunks = await bundleLibrary({
    platform: 'node',
    input: {
      ...inputsOf([...ENTRY_POINTS, command]),
      'chunks/thread-main': 'src/cluster/thread-main.ts',
    },
    plugins: [quickCommonJs, oneEngine],
    preserveEntrySignatures: 'allow-extension',
    output: {
      dir: 'dist',
      format: 'cjs',
      esModule: true,
      entryFileNames: ({ name }) => (name === command ? '[name].js' : '[name].cjs'),
      chunkFileNames: 'chunks/[name]-[hash].cjs',
      codeSplitting: { groups: [...DEFERRED_GROUPS, ...GROUPS] },
      minify: TRACEABLE,
    },
  });
  for (const { name, exports } of chunks.filter(({ name, isEntry }) => isEntry && ENTRY_POINTS.includes(name)))
    write(`dist/${name}.js`, `export { ${exports.join(', ')} } from './${name}.cjs';\n`);
  markAsCommonJs('dist/cli');
  chmodSync(`dist/${command}.js`, 0o755);
  return chunks;
}

/** For bundlers that target Node. esbuild cannot turn CommonJS that requires Node's modules into an ES module. */
const buildForBundlers = () =>
  bundleLibrary({ platform: 'node', input: inputsOf(ENTRY_POINTS), output: { dir: 'dist/module' } });

/** What every other host gets, through a bundler or not. It has no bare imports. */
const buildForBrowsers = () =>
  bundleLibrary({
    platform: 'browser',
    input: inputsOf(['index', 'functions']),
    output: { dir: 'dist/browser', chunkFileNames: 'chunks/[name]-[hash].js', minify: MINIFIED },
  });

/** Returns the path of every module that was bundled. */
export async function buildBundles() {
  const builds = await Promise.all([buildForNode(), buildForBundlers(), buildForBrowsers()]);
  return builds.flat().flatMap(({ moduleIds }) => moduleIds);
}
