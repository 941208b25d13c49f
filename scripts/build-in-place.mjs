// The kernels that read cached columns where they lie are a binary of their own, since their memory is a shared one.
import { buildKernels } from './build-kernels.mjs';

export async function buildInPlace() {
  const flags = ['--enable', 'threads', '--sharedMemory', '--maximumMemory', '65536'];
  const binary = await buildKernels('assembly/in-place.ts', 'src/kernels/in-place-binary.generated.ts', flags);
  // Static data would be written over a user's column. A memory without pages has no room for any, so this would throw.
  const memory = new WebAssembly.Memory({ initial: 0, maximum: 0, shared: true });
  await WebAssembly.instantiate(binary, { env: { memory } });
}
