/**
 * The twin of `readPicks` in src/io/parquet/hybrid.ts, for indices of 1 to 25 bits. It may read 3 bytes past `end`.
 * Returns false if the page is damaged.
 */
export function readPicks(at: usize, end: usize, width: u32, count: u32, entries: usize, size: u32, out: usize): bool {
  const mask = (u32(1) << width) - 1;
  while (count > 0) {
    let header: u32 = 0;
    for (let shift: u32 = 0, byte: u32 = 0x80; byte & 0x80; shift += 7) {
      if (at >= end || shift > 21) return false;
      byte = u32(load<u8>(at++));
      header |= (byte & 0x7f) << shift;
    }
    const packed = (header & 1) == 1;
    const run = min(count, packed ? (header >> 1) * 8 : header >> 1);
    const bytes = ((packed ? run * width : width) + 7) >> 3;
    if (bytes > u32(end - at)) return false;
    // A run of one value reads the same bits each time.
    const step = packed ? width : 0;
    for (let bit: u32 = 0, last = out + run * 4; out < last; out += 4, bit += step) {
      const index = (load<u32>(at + (bit >> 3)) >> (bit & 7)) & mask;
      if (index >= size) return false;
      store<u32>(out, load<u32>(entries + index * 4));
    }
    at += bytes;
    count -= run;
  }
  return true;
}
