import { createRequire } from 'node:module';

interface Builtins {
  'node:inspector': typeof import('node:inspector');
  'node:stream': typeof import('node:stream');
  'node:v8': typeof import('node:v8');
  'node:vm': typeof import('node:vm');
  'node:worker_threads': typeof import('node:worker_threads');
  'node:zlib': typeof import('node:zlib');
}

let load: NodeJS.Require | undefined;

/** Loads one of Node's modules when it is needed. Each takes milliseconds, which an import would cost every program. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] {
  load ??= createRequire(process.execPath);
  return load(name);
}
