import { instantiateSync } from '@assemblyscript/loader';
import { BINARY } from './binary.generated.ts';
import type { Kernels } from './exports.ts';

/** Compiles a binary that the build embedded as base64. */
export function compileEmbedded(base64: string): WebAssembly.Module {
  return new WebAssembly.Module(Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)));
}

let compiled: WebAssembly.Module | Error | undefined;

function kernelModule(): WebAssembly.Module | Error {
  try {
    compiled ??= compileEmbedded(BINARY);
  } catch (error) {
    compiled = error as Error;
  }
  return compiled;
}

/** Why this host cannot run the kernels, or undefined if it can. */
export function whyNoKernels(): string | undefined {
  const module = kernelModule();
  return module instanceof Error ? `WebAssembly is not available here (${module.message})` : undefined;
}

/** The only use of the AssemblyScript loader, which is deprecated upstream. */
export function instantiateKernels(memory: WebAssembly.Memory): Kernels {
  return instantiateSync(kernelModule() as WebAssembly.Module, { env: { memory } }).exports as unknown as Kernels;
}
