import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(`./src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: '#platform', replacement: source('platform/node.ts') },
      { find: '#pool-worker', replacement: source('schedule/hosts/node.ts') },
      { find: '#files', replacement: source('platform/node/files.ts') },
      { find: /^foldspar$/, replacement: source('index.ts') },
      { find: /^foldspar\/(\w+)$/, replacement: source('$1.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.{ts,mjs}'],
    exclude: ['test/browser/**', 'test/cluster/**', 'test/package/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
