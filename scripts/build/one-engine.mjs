// A chunk that loads late must join the engine that asked for it. If `require` gave it the engine, then after
// `jest.resetModules()` it would get a second one, and take addresses in one kernel memory for those of another.
import { posix } from 'node:path';

/** Runs in the engine. `open` requires a chunk's file, which holds only a function. */
function partsOf(engine) {
  const parts = new Map();
  return (name, open) => {
    if (!parts.has(name)) {
      const run = open();
      parts.set(name, {});
      run(parts.get(name), engine);
    }
    return parts.get(name);
  };
}

const isPart = ({ name, isEntry }) => !isEntry && name !== 'engine' && name !== 'rolldown-runtime';

/** A plugin for a CommonJS build that has a chunk named `engine`. It moves no line, so source maps stay right. */
export const oneEngine = {
  name: 'one-engine',
  renderChunk(source, chunk, _options, { chunks }) {
    const folder = posix.dirname(chunk.fileName);
    const code = source.replace(/require\("(\.[^"]+)"\)/g, (call, path) => {
      const target = chunks[posix.join(folder, path)];
      if (target?.name === 'engine') return '$engine';
      return target && isPart(target) ? `$engine.$part("${target.fileName}", () => ${call})` : call;
    });
    const between = (start, end = '') => ({
      code: code.replace(/"use strict";/, (strict) => strict + start) + end,
      map: null,
    });
    if (isPart(chunk)) return between('module.exports = (function (exports, $engine) {', '\n});');
    if (chunk.name === 'engine')
      return between(`const $engine = exports; $engine.$part = (${String(partsOf).replaceAll('\n', '')})($engine);`);
    const { fileName } = Object.values(chunks).find(({ name }) => name === 'engine');
    return chunk.isEntry ? between(`const $engine = require("./${posix.relative(folder, fileName)}");`) : null;
  },
};
