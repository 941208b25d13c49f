// Spells a binary in ASCII for src/kernels/embedded.ts to read. Base64 hides the bytes' boundaries from gzip, and so
// costs a page half as much again.

/** Safe in any JavaScript string or HTML script, and roughly in order of how common they are in minified code. */
const SYMBOLS = 'etnr(),o.isa=lu;c{}dhfpm:g[]y>b?w1v0k!&|xSE#AT2+-CMIPNRO_DFLBjzq3*VUW4K6HG8JQXYZ579%^@~';
const BASE = SYMBOLS.length - 3;

export function spellBinary(binary) {
  const prefixOf = (byte) => (byte < BASE ? '' : SYMBOLS[BASE - 1 + Math.floor(byte / BASE)]);
  return Array.from(binary, (byte) => prefixOf(byte) + SYMBOLS[byte % BASE]).join('');
}
