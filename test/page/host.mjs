// Gives Node what dist/browser asks of an isolated page: Web Workers that start from a Blob.
import { resolveObjectURL } from 'node:buffer';
import { Worker as Thread } from 'node:worker_threads';

const WORKER_SCOPE = `{
  const { parentPort } = require('node:worker_threads');
  globalThis.crossOriginIsolated = true;
  globalThis.postMessage = (message, transfer) => parentPort.postMessage(message, transfer);
  globalThis.addEventListener = (type, listener) => parentPort.addEventListener(type, listener);
}`;

class Worker extends EventTarget {
  #thread;

  constructor(url) {
    super();
    this.addEventListener('message', (event) => this.onmessage?.(event));
    this.#thread = this.#start(resolveObjectURL(url));
  }

  async #start(script) {
    const thread = new Thread(`${WORKER_SCOPE}; (0, eval)(${JSON.stringify(await script.text())})`, { eval: true });
    thread.on('message', (data) => this.dispatchEvent(new MessageEvent('message', { data })));
    thread.on('error', ({ message }) => this.onerror({ message, preventDefault() {} }));
    this.postMessage = (message, transfer) => thread.postMessage(message, transfer);
    return thread;
  }

  terminate() {
    void this.#thread.then((thread) => thread.terminate());
  }
}

Object.assign(globalThis, { Worker, crossOriginIsolated: true });
