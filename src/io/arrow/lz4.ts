const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 8, 16];
const MIN_MATCH = 4;

/** Decodes an LZ4 frame. Its blocks may refer to earlier ones, which hyparquet's decoder of single blocks cannot follow. */
export function decompressLz4Frame(input: Uint8Array, length: number): Uint8Array {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error('an LZ4 frame has the wrong magic number');
  const flags = input[4];
  const out = new Uint8Array(length);
  let done = 0;
  for (let at = 7 + (flags & HAS_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0); ; ) {
    const header = view.getInt32(at, true);
    if (header === 0) break;
    const block = input.subarray(at + 4, at + 4 + (header & 0x7fffffff));
    // The top bit marks a block that is stored as it is.
    if (header < 0) out.set(block, done);
    done = header < 0 ? done + block.length : decodeBlock(block, out, done);
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (done !== length) throw new Error('an LZ4 frame has the wrong length');
  return out;
}

function decodeBlock(block: Uint8Array, out: Uint8Array, done: number): number {
  let at = 0;
  const extended = (length: number): number => {
    for (let more = length === 15; more; more = block[at++] === 255) length += block[at];
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = extended(token >> 4);
    if (!(at + literals <= block.length)) throw new Error('an LZ4 block is damaged');
    for (const end = at + literals; at < end; ) out[done++] = block[at++];
    if (at === block.length) break;
    const distance = block[at] | (block[at + 1] << 8);
    at += 2;
    const end = done + extended(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > done || !(end <= out.length)) throw new Error('an LZ4 block is damaged');
    for (; done < end; done++) out[done] = out[done - distance];
  }
  return done;
}
