import type { WorkerHandle } from '../platform.ts';
import { portOver } from './port.ts';
import { SOURCE } from './worker.generated.ts';

/** A worker that has said nothing by then is taken to have failed. Some hosts refuse one without an error event. */
const START_MILLIS = 20_000;

/**
 * Runs the worker's script on a new thread, and resolves once the script has posted its first message. A blob has
 * the page's origin, so this works wherever the code came from and whatever bundled it.
 */
export function startWorker(): Promise<WorkerHandle> {
  const url = URL.createObjectURL(new Blob([SOURCE], { type: 'text/javascript' }));
  return new Promise<WorkerHandle>((started, failed) => {
    const worker = new Worker(url, { name: 'foldspar' });
    let exit: (error?: unknown) => void;
    const exited = new Promise<unknown>((resolve) => {
      exit = resolve;
    });
    const end = (error?: Error): void => {
      clearTimeout(timer);
      worker.terminate();
      failed(error);
      exit(error);
    };
    const timer = setTimeout(() => end(new Error('one did not answer')), START_MILLIS);
    worker.onmessageerror = () => end(new Error('a message from a worker could not be read'));
    worker.onerror = (event) => {
      event.preventDefault();
      end(new Error(event.message || "the page's policy may lack worker-src blob:"));
    };
    worker.onmessage = ({ data: first }) => {
      worker.onmessage = null;
      clearTimeout(timer);
      const { post, onMessage } = portOver(worker);
      started({
        post,
        onMessage(listener) {
          onMessage(listener);
          queueMicrotask(() => listener(first));
        },
        onExit: (listener) => void exited.then(listener),
        keepAlive() {},
        terminate: async () => end(),
      });
    };
  }).finally(() => URL.revokeObjectURL(url));
}
