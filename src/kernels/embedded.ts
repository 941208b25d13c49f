/**
 * The bytes of a binary that scripts/embed.mjs spelled. A legend gives each common byte a symbol, as the symbol and two
 * hexadecimal digits. After a space come the bytes: each is its symbol, or else `~` and its digits.
 */
export function embeddedBytes(spelled: string): Uint8Array<ArrayBuffer> {
  const [legend, text] = spelled.split(' ');
  const byteAfter = (digits: string, at: number): number => Number.parseInt(digits.slice(at + 1, at + 3), 16);
  const meanings = new Uint8Array(128);
  for (let at = 0; at < legend.length; at += 3) meanings[legend.charCodeAt(at)] = byteAfter(legend, at);
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at += text[at] === '~' ? 3 : 1) {
    bytes[length++] = text[at] === '~' ? byteAfter(text, at) : meanings[text.charCodeAt(at)];
  }
  return bytes.subarray(0, length);
}
