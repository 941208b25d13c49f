/** Opening a channel takes longer than a short task does, so one serves for this long. */
const OPEN_MILLIS = 1000;

let open: { readonly port: MessagePort; readonly waiting: (() => void)[] } | undefined;

function openChannel(): NonNullable<typeof open> {
  const { port1, port2 } = new MessageChannel();
  const waiting: (() => void)[] = [];
  // Outside a page an open port can keep the process alive. It is closed by a last message, after those that wait.
  port1.onmessage = () => (waiting.shift() ?? (() => port1.close()))();
  setTimeout(() => {
    open = undefined;
    port2.postMessage(undefined);
  }, OPEN_MILLIS);
  return { port: port2, waiting };
}

/** A message, unlike a timer, is neither clamped to 4 ms nor throttled in a background tab. */
export function yieldToEventLoop(): Promise<void> {
  return new Promise((resolve) => {
    // Node, which can be given this build, reads a thousand messages from one port before it runs a timer.
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    open ??= openChannel();
    open.waiting.push(resolve);
    open.port.postMessage(undefined);
  });
}
