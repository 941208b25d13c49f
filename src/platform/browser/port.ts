import type { Port } from '../platform.ts';

export function portOver(target: Pick<Worker, 'postMessage' | 'addEventListener'>): Port {
  return {
    post: (message, transfer = []) => target.postMessage(message, [...transfer]),
    onMessage: (listener) => target.addEventListener('message', ({ data }) => listener(data)),
  };
}

/** Call it only on a worker. Nobody would answer a message that was lost, so that ends the worker with an error. */
export function parentPort(): Port {
  addEventListener('messageerror', () => reportError(new Error('a message to a worker could not be read')));
  addEventListener('unhandledrejection', ({ reason }) => reportError(reason));
  return portOver(globalThis as unknown as Worker);
}
