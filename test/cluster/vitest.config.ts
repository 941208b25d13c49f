import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// These tests run the build in dist/, as the worker processes do. They need redis-server on the PATH.
export default defineConfig({
  test: {
    root: fileURLToPath(new URL('../..', import.meta.url)),
    include: ['test/cluster/*.test.mjs'],
    server: { deps: { external: [/\/dist\//] } },
    fileParallelism: false,
    testTimeout: 90_000,
    hookTimeout: 90_000,
    env: {
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_ACCESS_KEY_ID: 'S3RVER',
      AWS_SECRET_ACCESS_KEY: 'S3RVER',
      AWS_REGION: 'us-east-1',
    },
  },
});
