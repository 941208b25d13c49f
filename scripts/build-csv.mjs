// The CSV kernels are a binary of their own, so that only programs which read CSV load them.
import { buildKernels } from './build-kernels.mjs';

export async function buildCsv() {
  await buildKernels('assembly/csv/index.ts', 'src/kernels/csv-binary.generated.ts');
}
