import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { expect, test } from 'vitest';
import { compress } from '../../src/io/write/snappy.ts';

test.each([0, 1, 127, 128, 2 ** 18, 2 ** 18 + 1, 600_000])('%i bytes compress to one Snappy stream', async (length) => {
  const bytes = Uint8Array.from({ length }, (_, i) => (i % 1000 < 500 ? i % 7 : Math.sin(i) * 1e6));
  const [compressed, restored] = [await compress(bytes), new Uint8Array(length)];
  snappyUncompress(compressed, restored);
  expect(Buffer.compare(restored, bytes)).toBe(0);
  expect(compressed.length).toBeLessThan(length * 0.6 + 5);
});
