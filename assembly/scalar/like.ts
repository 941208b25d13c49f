// A LIKE pattern is the parts between its `%`, end to end as WTF-8, with ANY for each `_`. `parts` has two i32 for each:
// where it starts, and how many of its bytes come before its first ANY. One more i32 is where the last ends. A part that
// is neither first nor last starts with a plain byte.
import { entryAt } from '../text/texts';
import { get, set } from '../types';
import { afterCharacter, continues } from './characters';

/** No text has this byte. */
const ANY: u8 = 0xff;

/** The address after the part, if the text has it at `from`, and otherwise 0. */
function matchAt(from: usize, end: usize, part: usize, partEnd: usize): usize {
  let at = from;
  for (let wanted = part; wanted < partEnd; wanted++) {
    if (at >= end) return 0;
    const byte = load<u8>(wanted);
    if (byte == ANY) at = inline.always(afterCharacter(at));
    else if (byte != load<u8>(at++)) return 0;
  }
  return at;
}

function endsWith(from: usize, end: usize, part: usize, partEnd: usize): bool {
  let at = end;
  for (let wanted = partEnd; wanted > part; ) {
    if (at <= from) return false;
    const byte = load<u8>(--wanted);
    at--;
    if (byte == ANY) while (inline.always(continues(at))) at--;
    else if (byte != load<u8>(at)) return false;
  }
  return true;
}

/** The address after the part's first match, or 0. Sixteen places at a time are tried by two of its plain bytes. */
function find(from: usize, end: usize, part: usize, partEnd: usize, plain: i32): usize {
  const first = v128.load8_splat(part);
  const last = v128.load8_splat(part + plain - 1);
  const places = <i32>(end - from) - plain + 1;
  for (let i = 0; i < places; i += 16) {
    const both = v128.and(i8x16.eq(v128.load(from + i), first), i8x16.eq(v128.load(from + i + plain - 1), last));
    for (let found = i8x16.bitmask(both); found != 0; found &= found - 1) {
      const after = inline.always(matchAt(from + i + ctz(found), end, part, partEnd));
      if (after != 0) return after;
    }
  }
  return 0;
}

function isLike(text: usize, end: usize, pattern: usize, parts: usize, count: i32): bool {
  let at = inline.always(matchAt(text, end, pattern, pattern + get<i32>(parts, 2)));
  if (count == 1) return at == end;
  for (let i = 2; i < 2 * count - 2 && at != 0; i += 2) {
    const part = pattern + get<i32>(parts, i);
    at = inline.always(find(at, end, part, pattern + get<i32>(parts, i + 2), get<i32>(parts, i + 1)));
  }
  const last = pattern + get<i32>(parts, 2 * count - 2);
  return at != 0 && inline.always(endsWith(at, end, last, pattern + get<i32>(parts, 2 * count)));
}

/**
 * The first row from `row` on that may hold these `size` bytes, or else `n`. The texts are searched as one, by three of
 * the bytes, so that the rows without them cost next to nothing.
 */
function nextCandidate(offsets: usize, bytes: usize, row: i32, n: i32, anchor: usize, size: i32): i32 {
  const middle = size >> 1;
  const firsts = v128.load8_splat(anchor);
  const middles = v128.load8_splat(anchor + middle);
  const lasts = v128.load8_splat(anchor + size - 1);
  const lastPlace = get<i32>(offsets, n) - size;
  for (let place = get<i32>(offsets, row); place <= lastPlace; place += 16) {
    const at = bytes + place;
    const ends = v128.and(i8x16.eq(v128.load(at), firsts), i8x16.eq(v128.load(at + size - 1), lasts));
    const found = i8x16.bitmask(v128.and(ends, i8x16.eq(v128.load(at + middle), middles)));
    if (found == 0) continue;
    const first = place + ctz(found);
    if (first > lastPlace) break;
    while (get<i32>(offsets, row + 1) <= first) row++;
    return row;
  }
  return n;
}

/** Gives a byte for each row: whether it matches a pattern of `count` parts. */
export function matchLike(
  out: usize,
  offsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
  pattern: usize,
  parts: usize,
  count: i32,
): void {
  const isSearched = codes == 0 && count > 2;
  let longest = 2;
  for (let i = 4; i < 2 * count - 2; i += 2) if (get<i32>(parts, i + 1) > get<i32>(parts, longest + 1)) longest = i;
  if (isSearched) memory.fill(out, 0, n);
  for (let row = 0; row < n; row++) {
    if (isSearched) {
      const anchor = pattern + get<i32>(parts, longest);
      row = inline.always(nextCandidate(offsets, bytes, row, n, anchor, get<i32>(parts, longest + 1)));
      if (row == n) return;
    }
    const entry = inline.always(entryAt(codes, row));
    const text = bytes + get<i32>(offsets, entry);
    const end = bytes + get<i32>(offsets, entry + 1);
    set<u8>(out, row, <u8>inline.always(isLike(text, end, pattern, parts, count)));
  }
}
