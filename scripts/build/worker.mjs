// Bundles the worker into a string, so that it starts wherever Foldspar ends up: there is no file to locate.
import { resolve } from 'node:path';
import { bundle, MINIFIED } from './bundle.mjs';
import { DEFERRED_GROUPS, quickCommonJs } from './commonjs.mjs';
import { write } from './files.mjs';

// A worker starts no workers, so it does not carry a copy of itself.
const withoutItself = {
  name: 'without-itself',
  resolveId: { filter: { id: /\/worker\.generated\.ts$/ }, handler: () => '\0itself' },
  load: { filter: { id: /^\0itself$/ }, handler: () => "export const SOURCE = '';" },
};

// Nor does it open workbooks: their rows reach it as CSV.
const withoutWorkbooks = {
  name: 'without-workbooks',
  load: { filter: { id: /src.io.xlsx.index\.ts$/ }, handler: () => 'export {};' },
};

const chunksOf = (input, platform, output) =>
  bundle({
    input,
    platform,
    conditions: ['foldspar-worker'],
    external: ['@aws-sdk/client-s3'],
    plugins: [withoutItself, withoutWorkbooks, ...(platform === 'node' ? [quickCommonJs] : [])],
    preserveEntrySignatures: 'allow-extension',
    write: false,
    output: { minify: MINIFIED, ...output },
  });

/** Runs on the worker. It compiles a chunk when that is first required, so unused formats cost nothing to start. */
function runChunks(entry) {
  const sources = require('node:worker_threads').workerData;
  const loaded = new Map();
  const load = (name) => {
    if (!Object.hasOwn(sources, name)) return require(name);
    if (!loaded.has(name)) {
      loaded.set(name, {});
      const run = require('node:vm').compileFunction(sources[name], ['exports', 'require'], { filename: name });
      run(loaded.get(name), load);
    }
    return loaded.get(name);
  };
  load(entry);
}

/** A script for a thread of Node's, and the data that it runs. As part of the script, that would be scanned twice. */
export async function bundleWorker(entry) {
  // The entry stays apart, since it calls on deferred parts and they need the engine to have loaded.
  const engine = { name: 'engine', tags: ['$initial'], test: (id) => id !== resolve(entry) };
  const chunks = await chunksOf(entry, 'node', {
    format: 'cjs',
    codeSplitting: { groups: [...DEFERRED_GROUPS, engine] },
  });
  const sources = Object.fromEntries(chunks.map(({ fileName, code }) => [`./${fileName}`, code]));
  const main = chunks.find(({ facadeModuleId }) => facadeModuleId === resolve(entry));
  return { script: `(${runChunks})('./${main.fileName}');`, data: sources };
}

/** In one piece, because a page's policy may allow workers but no compiling of text. */
async function bundleWebWorker(entry) {
  const [{ code }] = await chunksOf(entry, 'browser', { format: 'iife', codeSplitting: false });
  return code;
}

export async function buildWorkers() {
  const entry = 'src/worker/main.ts';
  const [node, browser] = await Promise.all([bundleWorker(entry), bundleWebWorker(entry)]);
  for (const [host, source] of Object.entries({ node, browser })) {
    const module = `// Built from ${entry}.\nexport const SOURCE = ${JSON.stringify(source)};\n`;
    write(`src/platform/${host}/worker.generated.ts`, module);
  }
}
