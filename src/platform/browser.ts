import { parentPort } from './browser/port.ts';
import { yieldToEventLoop } from './browser/yield.ts';
import type { Platform, Port, WorkerHandle } from './platform.ts';

async function startBundledWorker(): Promise<WorkerHandle> {
  return (await import('./browser/workers.ts')).startWorker();
}

export const platform: Platform = {
  get cores(): number {
    return globalThis.navigator?.hardwareConcurrency ?? 1;
  },
  get canShareMemory(): boolean {
    return typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated === true;
  },
  // Each reserves gigabytes of addresses, of which a page has enough for about a hundred.
  mostMemories: 32,
  yieldToEventLoop,
  get startWorker(): Platform['startWorker'] {
    return typeof Worker === 'function' ? startBundledWorker : undefined;
  },
  get parentPort(): Port | undefined {
    return 'DedicatedWorkerGlobalScope' in globalThis ? parentPort() : undefined;
  },
};
