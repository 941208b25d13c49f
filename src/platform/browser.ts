import { parentPort } from './browser/port.ts';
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
  // A message, unlike a timer, is neither clamped to 4 ms nor throttled in a background tab.
  yieldToEventLoop: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => {
        port1.close();
        resolve();
      };
      port2.postMessage(undefined);
    }),
  get startWorker(): Platform['startWorker'] {
    return typeof Worker === 'function' ? startBundledWorker : undefined;
  },
  get parentPort(): Port | undefined {
    return 'DedicatedWorkerGlobalScope' in globalThis ? parentPort() : undefined;
  },
};
