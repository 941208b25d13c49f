/** Parquet's mix of runs and bit-packed groups, in which levels and dictionary indices are stored. */
export function readHybrid(bytes: Uint8Array, width: number, count: number): Int32Array {
  const out = new Int32Array(count);
  if (width === 0) return out;
  if (!(width < 32)) throw new Error(`indices cannot be ${width} bits wide`);
  for (let at = 0, done = 0; done < count; ) {
    let header = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      byte = bytes[at++];
      header |= (byte & 0x7f) << shift;
    }
    const size = header >>> 1;
    const end = Math.min(count, done + (header & 1 ? size * 8 : size));
    const needed = Math.ceil((header & 1 ? (end - done) * width : width) / 8);
    if (at + needed > bytes.length) throw new Error('a page ends before its values do');
    if (header & 1) {
      unpack(bytes, at, width, out, done, end);
      at += size * width;
    } else {
      let value = 0;
      for (let i = 0; i < needed; i++) value |= bytes[at++] << (i * 8);
      out.fill(value, done, end);
    }
    done = end;
  }
  return out;
}

function unpack(bytes: Uint8Array, at: number, width: number, out: Int32Array, start: number, end: number): void {
  const mask = ~(-1 << width);
  // The bits that have been read and not used: fewer than 8 between values.
  let spare = 0;
  let bits = 0;
  for (let i = start; i < end; i++) {
    let value = spare;
    if (bits >= width) spare >>>= width;
    else {
      do {
        spare = bytes[at++];
        value |= spare << bits;
        bits += 8;
      } while (bits < width);
      spare >>>= 8 - (bits - width);
    }
    bits -= width;
    out[i] = value & mask;
  }
}
