import { FoldsparError } from '../base/errors.ts';

/** Loads packages that only a cluster needs, and so are not installed with Foldspar. */
export async function loadPeers<T>(names: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test((cause as NodeJS.ErrnoException).code ?? '')) throw cause;
    const message = `This cluster needs packages that are not installed. Run: npm install ${names}`;
    throw new FoldsparError('INVALID_ARGUMENT', message, { cause });
  }
}
