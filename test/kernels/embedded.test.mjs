import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spellBinary } from '../../scripts/embed.mjs';
import { embeddedBytes } from '../../src/kernels/embedded.ts';
import { seeded } from '../support.ts';

test('any binary comes back from its spelling, which is ASCII that needs no escape in a string or a page', () => {
  const comesBack = (bytes) => {
    const spelled = spellBinary(bytes);
    expect(spelled).not.toMatch(/[^ -~]|["'`$\\</]/);
    expect(embeddedBytes(spelled)).toEqual(bytes);
  };
  comesBack(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  fc.assert(fc.property(fc.uint8Array({ maxLength: 600, size: 'max' }), comesBack), seeded(100));
});
