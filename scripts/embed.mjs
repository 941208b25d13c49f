// Spells a binary in ASCII for src/kernels/embedded.ts to read. Base64 hides the bytes' boundaries from gzip, and so
// costs a page half as much again.

/** Safe in any JavaScript string or HTML script, and roughly in order of how common they are in minified code. */
const SYMBOLS = 'etnr(),o.isa=lu;c{}dhfpm:g[]y>b?w1v0k!&|xSE#AT2+-CMIPNRO_DFLBjzq3*VUW4K6HG8JQXYZ579%^@';

export function spellBinary(binary) {
  const hex = (byte) => byte.toString(16).padStart(2, '0');
  const counts = new Map();
  for (const byte of binary) counts.set(byte, (counts.get(byte) ?? 0) + 1);
  const common = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a)).slice(0, SYMBOLS.length);
  const legend = common.map((byte, rank) => SYMBOLS[rank] + hex(byte));
  const text = Array.from(binary, (byte) => SYMBOLS[common.indexOf(byte)] ?? `~${hex(byte)}`);
  return `${legend.join('')} ${text.join('')}`;
}
