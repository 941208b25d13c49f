import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.wasm': 'application/wasm',
};

/** The headers that give a page shared memory. */
export const ISOLATED = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** Serves a folder on a free loopback port, with these headers on every response. `requests` lists what was asked. */
export async function serveFolder(folder, headers = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    // Parsing resolves every '..', and the path is not decoded afterwards.
    const { pathname } = new URL(request.url, 'http://127.0.0.1');
    const file = join(folder, pathname.replace(/\/$/, '/index.html'));
    requests.push(pathname);
    const body = await readFile(file).catch(() => undefined);
    const type = TYPES[extname(file)] ?? 'application/octet-stream';
    response.writeHead(body ? 200 : 404, { ...headers, 'Content-Type': type }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, requests, close };
}
