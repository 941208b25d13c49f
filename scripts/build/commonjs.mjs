// What makes the CommonJS builds quick to load. Most of an import is spent scanning code, so they scan less of it.

/**
 * The parts of the engine that many programs never reach. Each is a chunk that is required when one of its exports is
 * first read, so the source imports them as it does anything else. Code that runs on import must not read them.
 */
const DEFERRED = {
  sql: /src.sql\W/,
  acorn: /node_modules.acorn\W/,
  analysis: /src.jit.analyze\W(?!closure|capture.(registry|members|patches|assumed))/,
  compiler: /src.(jit.(wasm|ir|chain|fold-program)|exec.elements.compiled-chain)\W/,
  elements: /src.(api.rdd|exec.elements|jit.trace)\W/,
  serializer: /src.runtime.serialize\W(?!identities)/,
  ordering: /src.(exec.(join|sort|window)|kernels.order)\W/,
  spilling: /src.(exec|runtime).spill\W(?!memory|table-size|size-estimate)/,
  scalars:
    /src.(functions.scalar|kernels.scalar|columns.time.patterns|jit.expression.(calendar|lowered))\W(?!registry)/,
};

export const DEFERRED_GROUPS = Object.entries(DEFERRED).map(([name, test]) => ({
  name: `${name}.deferred`,
  test,
  includeDependenciesRecursively: false,
}));

const REQUIRE = /^(?:const (\w+) = )?(require\("[^"]+\.deferred[^"]*"\));$/gm;
const GETTER =
  /^Object\.defineProperty\(exports, (\S+), \{\s+enumerable: true,\s+get: function \(\) \{\s+return (\S+);\s+\}\s+\}\);$/gm;

/** A plugin for a build that has the `DEFERRED_GROUPS`. It moves no line of the source, so source maps stay right. */
export const quickCommonJs = {
  name: 'quick-commonjs',
  renderChunk(code) {
    const deferred = (_line, name, call) =>
      name ? `let ${name} = new Proxy({}, { get: (_, key) => (${name} = ${call})[key] });` : '';
    // A getter is one more function to compile, and only a variable that changes needs one.
    const variables = new Set(code.match(/(?<=^let )[\w$]+/gm));
    const plain = (getter, key, name) => (variables.has(name) ? getter : `exports[${key}] = ${name};`);
    return { code: code.replace(REQUIRE, deferred).replace(GETTER, plain), map: null };
  },
};
