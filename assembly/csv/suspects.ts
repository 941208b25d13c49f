// Searches for rows that fit the table and yet may be misread. Each returns the first from `row` on, or else `rows`.
import { byteAt, ZERO } from './evidence';
import { SPACE } from './rows';
import { CR, isAmong, LF, maskOf } from './separators';

/** A row that has several lines, each with a delimiter between every two columns. */
export function nextEvenRow(
  text: usize,
  bounds: usize,
  columns: u32,
  row: u32,
  rows: u32,
  delimiter: u32,
  newline: u32,
): u32 {
  for (; row < rows; row++) {
    const slot = bounds + row * (columns + 1) * 4;
    const end = text + load<u32>(slot + columns * 4);
    let cells: u32 = 1;
    let lines: u32 = 1;
    let isEven = true;
    for (let at = text + load<u32>(slot) + 1; at < end && isEven; at += 16) {
      const within = (u32(1) << min(u32(end - at), 16)) - 1;
      const delimiters = u32(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(delimiter))))) & within;
      let newlines = u32(i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(i8(newline))))) & within;
      for (; newlines; newlines &= newlines - 1, lines++)
        if (cells + popcnt(delimiters & (newlines - 1) & ~newlines) != lines * (columns - 1) + 1) isEven = false;
      cells += popcnt(delimiters);
    }
    if (isEven && lines > 1 && cells == lines * (columns - 1) + 1) break;
  }
  return row;
}

/** A row that has the other line end without the newline after it. Cells of any column count, and quoted ones too. */
export function nextLoneEnd(text: usize, bounds: usize, stride: u32, row: u32, rows: u32, newline: u32): u32 {
  const others = i8x16.splat(i8(LF + CR - newline));
  const end = text + load<u32>(bounds + rows * stride - 4);
  for (let at = text + load<u32>(bounds + row * stride) + 1; at < end; at += 64) {
    if (!inline.always(isAmong(at, others))) continue;
    const lone = inline.always(maskOf(at, others)) & ~inline.always(maskOf(at + 1, i8x16.splat(i8(newline))));
    if (!lone) continue;
    const offset = u32(at - text) + u32(ctz(lone));
    while (row < rows && load<u32>(bounds + (row + 1) * stride - 4) < offset) row++;
    return row;
  }
  return rows;
}

/** A row whose cell may be a name of `length` bytes, perhaps padded or quoted. `head` has up to four of its first. */
export function nextCellLike(
  text: usize,
  bounds: usize,
  stride: u32,
  row: u32,
  rows: u32,
  quote: u32,
  length: u32,
  head: u32,
): u32 {
  const mask = u32(-1) >> (32 - min(length, 4) * 8);
  for (bounds += row * stride; row < rows; row++, bounds += stride) {
    let at = text + load<u32>(bounds) + 1;
    const end = text + load<u32>(bounds, 4);
    // A space and either quote are below every digit and letter.
    if (byteAt(at) < ZERO) {
      while (byteAt(at) == SPACE && at < end) at++;
      at += usize(byteAt(at) == quote);
    }
    if ((load<u32>(at) & mask) != head || at + length > end) continue;
    if (at + length == end || byteAt(at + length) == quote || byteAt(at + length) == SPACE) break;
  }
  return row;
}
