// A row's bounds are `columns + 1` offsets into the text: one before its first byte, then the end of each cell.
//
// Rows are found by dealing out the separators of each chunk of text. The scratch block holds the chunk's masks, and
// its list of separators.
import { CR, countRegular, endRows, hasQuotedNewline, LF, listBits, maskSeparators, startText } from './separators';

export const SPACE: u32 = 32;

const CHUNK_BYTES: u32 = 4096;
/** Entries that may be written, or read, past the end of a list. */
const SLACK: u32 = 72;

export function scratchBytes(columns: u32): u32 {
  return CHUNK_BYTES / 8 + (CHUNK_BYTES + SLACK + columns) * 4;
}

function hasContent(at: usize, end: usize, delimiter: u32): bool {
  for (; at < end; at++) {
    const byte = u32(load<u8>(at));
    if (byte > SPACE && byte != delimiter) return true;
  }
  return false;
}

function hasByte(at: usize, end: usize, byte: u32): bool {
  for (; at < end; at += 16) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(byte))));
    if (found) return at + usize(ctz(found)) < end;
  }
  return false;
}

/**
 * Appends the bounds of rows that start from `from` and before `stop`, and returns the new count of rows. It stops
 * short at any row that is blank, cut off or unusual, and stores that row's offset at `next`, and after it whether quotes
 * may hold a newline. The text must have a newline at `length - 1`, and 64 readable bytes after it. The bounds
 * need room for one vector more.
 */
export function findRows(
  text: usize,
  from: u32,
  stop: u32,
  length: u32,
  delimiter: u32,
  quote: u32,
  escapeByte: u32,
  comment: u32,
  newline: u32,
  columns: u32,
  bounds: usize,
  row: u32,
  maxRows: u32,
  next: usize,
  scratch: usize,
): u32 {
  const masks = scratch;
  const separators = masks + CHUNK_BYTES / 8;
  const rowBytes = columns * 4;
  let start = from;
  let usual = true;
  const otherNewline = LF + CR - newline;
  startText();
  let perBlock: u32 = 8;
  let listed = separators;
  // Chunks start small, so that little is wasted where unusual rows are frequent.
  for (let size: u32 = 64; usual && from < length; from += size, size = min(size * 2, CHUNK_BYTES)) {
    const masksEnd = maskSeparators(
      text + from,
      text + min(from + size, length),
      delimiter,
      quote,
      escapeByte,
      newline,
      masks,
    );
    usual = !(masksEnd & 1);
    const before = listed;
    listed = listBits(masks, masksEnd & ~1, from, listed, perBlock);
    // The next chunk most likely has as many separators as this one, and few blocks have a fifth more than the mean.
    perBlock = min(((u32(listed - before) * 19) / size + 4) & ~3, 64);
    const regular = countRegular(text, separators, listed, rowBytes, newline);
    if (!endRows(regular)) usual = false;
    let cells = separators;
    for (const last = cells + regular * rowBytes; cells < last; ) {
      const rowEnd = load<u32>(cells + rowBytes - 4);
      if (
        row == maxRows ||
        start >= stop ||
        rowEnd >= length ||
        u32(load<u8>(text + start)) == comment ||
        u32(load<u8>(text + start)) == otherNewline ||
        !inline.always(hasContent(text + start, text + rowEnd, delimiter))
      ) {
        usual = false;
        break;
      }
      const slot = bounds + row * (rowBytes + 4);
      store<u32>(slot, start - 1);
      for (let i: u32 = 0; i < rowBytes; i += 16) v128.store(slot + i, v128.load(cells + i), 4);
      let end = rowEnd;
      while (u32(load<u8>(text + end - 1)) == otherNewline && end > load<u32>(slot + rowBytes - 4) + 1) end--;
      // With more columns, two rows that a lone CR joins have too many cells.
      if (columns == 1 && hasByte(text + start, text + end, otherNewline)) {
        usual = false;
        break;
      }
      store<u32>(slot + rowBytes, end);
      row++;
      cells += rowBytes;
      start = rowEnd + 1;
    }
    // The separators of an unfinished row move to the front, unless they are too many already.
    const left = listed - cells;
    if (left >= rowBytes) break;
    if (cells != separators) memory.copy(separators, cells, left);
    listed = separators + left;
  }
  store<u32>(next, start);
  store<u32>(next, u32(hasQuotedNewline()), 4);
  return row;
}
