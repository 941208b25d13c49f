import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers';
import { types } from 'node:util';
import { readScopes } from './node/inspector.ts';
import { parentPort, startWorker } from './node/workers.ts';
import type { Platform, Port } from './platform.ts';

let cores: number | undefined;

export const platform: Platform = {
  get cores(): number {
    cores ??= availableParallelism();
    return cores;
  },
  canShareMemory: typeof SharedArrayBuffer === 'function',
  yieldToEventLoop: () => new Promise((resolve) => setImmediate(resolve)),
  isProxy: types.isProxy,
  readScopes,
  startWorker: async () => startWorker((await import('./node/worker.generated.ts')).SOURCE),
  get parentPort(): Port | undefined {
    return parentPort();
  },
};
