// A row's bounds are `columns + 1` offsets into the text: one before its first byte, then the end of each cell.

const CR: u32 = 13;
export const SPACE: u32 = 32;

/** One bit for each of 16 bytes that equals any of the three. */
function matches(at: usize, a: v128, b: v128, c: v128): u64 {
  const bytes = v128.load(at);
  return u64(i8x16.bitmask(v128.or(v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)), i8x16.eq(bytes, c))));
}

/** The quote that closes a cell whose contents start at `at`, or an address from `end` on. */
function closingQuote(at: usize, end: usize, quote: u32): usize {
  const quotes = i8x16.splat(i8(quote));
  while (at < end) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), quotes));
    at += found ? ctz(found) : 16;
    if (!found) continue;
    if (u32(load<u8>(at + 1)) != quote) break;
    at += 2;
  }
  return at;
}

function hasContent(at: usize, end: usize, delimiter: u32): bool {
  for (; at < end; at++) {
    const byte = u32(load<u8>(at));
    if (byte > SPACE && byte != delimiter) return true;
  }
  return false;
}

/**
 * Appends the bounds of rows that start from `from` and before `stop`, and returns the new count of rows. It stops
 * short at any row that is blank, cut off or unusual, and stores that row's offset at `next`. The text must have a
 * newline at `length - 1`, and 64 readable bytes after it.
 */
export function findRows(
  text: usize,
  from: u32,
  stop: u32,
  length: u32,
  delimiter: u32,
  quote: u32,
  newline: u32,
  columns: u32,
  bounds: usize,
  row: u32,
  maxRows: u32,
  next: usize,
): u32 {
  const delimiters = i8x16.splat(i8(delimiter));
  const quotes = i8x16.splat(i8(quote));
  const newlines = i8x16.splat(i8(newline));
  const end = text + length;
  let start = text + from;
  while (row < maxRows && start < text + stop) {
    let slot = bounds + row * (columns + 1) * 4;
    const lastSlot = slot + (columns - 1) * 4;
    store<u32>(slot, u32(start - text - 1));
    let cell = start;
    let block = start - 64;
    let found: u64 = 0;
    let rowEnd: usize = 0;
    while (true) {
      while (!found) {
        block += 64;
        found =
          inline.always(matches(block, delimiters, quotes, newlines)) |
          (inline.always(matches(block + 16, delimiters, quotes, newlines)) << 16);
        found |= inline.always(matches(block + 32, delimiters, quotes, newlines)) << 32;
        found |= inline.always(matches(block + 48, delimiters, quotes, newlines)) << 48;
      }
      const at = block + usize(ctz(found));
      found &= found - 1;
      const byte = u32(load<u8>(at));
      if (byte == delimiter) {
        if (slot == lastSlot) break;
        slot += 4;
        store<u32>(slot, u32(at - text));
        cell = at + 1;
      } else if (byte == newline) {
        rowEnd = at;
        break;
      } else {
        if (at != cell) break;
        const after = closingQuote(at + 1, end, quote) + 1;
        if (after >= end) break;
        const follower = u32(load<u8>(after));
        if (follower != delimiter && follower != newline && (follower != CR || u32(load<u8>(after + 1)) != newline))
          break;
        block = after - 64;
        found = 0;
      }
    }
    if (!rowEnd || slot != lastSlot || !inline.always(hasContent(start, rowEnd, delimiter))) break;
    start = rowEnd + 1;
    while (rowEnd > cell && u32(load<u8>(rowEnd - 1)) == CR) rowEnd--;
    store<u32>(slot + 4, u32(rowEnd - text));
    row++;
  }
  store<u32>(next, u32(start - text));
  return row;
}
