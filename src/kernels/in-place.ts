// Long cached columns of floats lie in shared WebAssembly memories of their own, where a kernel reads them without a
// copy. That is as fast as the machine's memory, and copying them in is less than half as fast.
import { platform } from '#platform';
import type { Column } from '../columns/column.ts';
import { BINARY } from './in-place-binary.generated.ts';
import { compileEmbedded } from './module.ts';

const PAGE = 65536;

/** The functions of assembly/in-place.ts, where their contracts are. */
export interface InPlaceKernels {
  sumEights(values: number, n: number, ...lanes: number[]): void;
  lane(index: number): number;
  minOf(start: number, values: number, n: number): number;
  maxOf(start: number, values: number, n: number): number;
}

const homes = /* @__PURE__ */ new WeakMap<ArrayBufferLike, { memory: WebAssembly.Memory; kernels?: InPlaceKernels }>();
let module: WebAssembly.Module | undefined;

/** Zeros in a memory of their own, or undefined if the host has none to spare. */
export function floatsInPlace(length: number): Float64Array | undefined {
  if (!platform.hasManyMemories) return undefined;
  const pages = Math.ceil((length * 8) / PAGE);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    adoptMemory(memory);
    return new Float64Array(memory.buffer, 0, length);
  } catch {
    return undefined;
  }
}

/** @internal Makes known a memory that came from another thread. */
export function adoptMemory(memory: WebAssembly.Memory): void {
  homes.set(memory.buffer, { memory });
}

/** @internal */
export const memoryBehind = ({ buffer }: ArrayBufferView): WebAssembly.Memory | undefined => homes.get(buffer)?.memory;

/** The kernels that can read a column of floats where it is, at the address that is its byte offset. */
export function kernelsInPlace(column: Column): InPlaceKernels | undefined {
  const home = column.kind === 'number' && !column.valid && homes.get(column.values.buffer);
  if (!home) return undefined;
  module ??= compileEmbedded(BINARY);
  home.kernels ??= new WebAssembly.Instance(module, { env: { memory: home.memory } }).exports as never;
  return home.kernels;
}
