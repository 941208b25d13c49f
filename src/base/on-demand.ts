import { FoldsparError } from './errors.ts';

/** Wraps every `import()` of Foldspar's own code, as in `await onDemand(import('./part.ts'))`. */
export function onDemand<Module>(loading: Promise<Module>): Promise<Module> {
  return loading.catch((cause: unknown) => {
    throw new FoldsparError('LOAD_FAILED', `A part of Foldspar that loads on demand did not load: ${cause}`, { cause });
  });
}
