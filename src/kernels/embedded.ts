/** As in scripts/embed.mjs. */
const SYMBOLS = 'etnr(),o.isa=lu;c{}dhfpm:g[]y>b?w1v0k!&|xSE#AT2+-CMIPNRO_DFLBjzq3*VUW4K6HG8JQXYZ579%^@~';
const BASE = 84;

/**
 * The bytes of a binary that scripts/embed.mjs spelled. The first BASE symbols are the bytes from 0 up. The last three
 * add BASE once, twice or three times to the symbol after them.
 */
export function embeddedBytes(spelled: string): Uint8Array<ArrayBuffer> {
  const digits = new Uint8Array(128);
  for (let digit = 0; digit < SYMBOLS.length; digit++) digits[SYMBOLS.charCodeAt(digit)] = digit;
  const bytes = new Uint8Array(spelled.length);
  let length = 0;
  for (let at = 0; at < spelled.length; at++) {
    const digit = digits[spelled.charCodeAt(at)];
    if (digit < BASE) bytes[length++] += digit;
    else bytes[length] = (digit - BASE + 1) * BASE;
  }
  return bytes.subarray(0, length);
}
