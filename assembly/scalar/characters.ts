// Texts are laid out as in text/texts.ts. A character is a code point: a first byte, and those that continue it.
import { copyBytes, entryAt, isAscii, loadFirst } from '../text/texts';
import { get, set } from '../types';

export function continues(at: usize): bool {
  return load<i8>(at) < -64;
}

/** The address after the character at `at`. */
export function afterCharacter(at: usize): usize {
  const first = <u32>load<u8>(at);
  return at + (first < 0x80 ? 1 : clz(~first << 24));
}

function charactersIn(text: usize, length: i32): i32 {
  let count = length;
  for (let i = 0; i < length; i += 16) {
    const block = inline.always(loadFirst(text + i, min(length - i, 16)));
    count -= popcnt(i8x16.bitmask(i8x16.lt_s(block, i8x16.splat(-64))));
  }
  return count;
}

export function countCharacters(out: usize, offsets: usize, bytes: usize, codes: usize, n: i32): void {
  if (codes == 0 && isAscii(bytes + get<i32>(offsets, 0), bytes + get<i32>(offsets, n))) {
    for (let row = 0; row < n; row++) set<i32>(out, row, get<i32>(offsets, row + 1) - get<i32>(offsets, row));
    return;
  }
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    const start = get<i32>(offsets, entry);
    set<i32>(out, row, inline.always(charactersIn(bytes + start, get<i32>(offsets, entry + 1) - start)));
  }
}

/** The address that is `count` characters on, or `end`. */
function skip(from: usize, end: usize, count: i64): usize {
  if (count >= <i64>(end - from)) return end;
  let at = from;
  let left = <i32>max<i64>(count, 0);
  while (left > 0 && at < end) {
    const plain = min(<i32>ctz(i8x16.bitmask(v128.load(at)) | 0x10000), left);
    at = plain > 0 ? at + plain : inline.always(afterCharacter(at));
    left -= max(plain, 1);
  }
  return min(at, end);
}

/** SQL's substring of each row, end to end, with offsets from 0. */
export function cutTexts(
  toOffsets: usize,
  toBytes: usize,
  offsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
  wantedPosition: f64,
  wantedLength: f64,
): void {
  const position = <i64>wantedPosition;
  const length = <i64>wantedLength;
  let used = 0;
  set<i32>(toOffsets, 0, 0);
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    const text = bytes + get<i32>(offsets, entry);
    const end = bytes + get<i32>(offsets, entry + 1);
    const first = position < 0 ? position + charactersIn(text, <i32>(end - text)) : max<i64>(position - 1, 0);
    const from = inline.always(skip(text, end, first));
    const size = <i32>(inline.always(skip(from, end, min<i64>(first, 0) + length)) - from);
    inline.always(copyBytes(toBytes + used, from, size));
    used += size;
    set<i32>(toOffsets, row + 1, used);
  }
}

/**
 * Copies the rows end to end, with the other case for the 26 letters from `firstLetter`. Lists in `missed` the rows that
 * are not ASCII, and returns their number.
 */
export function changeCase(
  toOffsets: usize,
  toBytes: usize,
  offsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
  firstLetter: i32,
  missed: usize,
): i32 {
  let used = 0;
  let misses = 0;
  set<i32>(toOffsets, 0, 0);
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    const start = get<i32>(offsets, entry);
    const length = get<i32>(offsets, entry + 1) - start;
    let seen = i8x16.splat(0);
    for (let i = 0; i < length; i += 16) {
      const block = inline.always(loadFirst(bytes + start + i, min(length - i, 16)));
      const isLetter = i8x16.lt_u(i8x16.sub(block, i8x16.splat(<i8>firstLetter)), i8x16.splat(26));
      v128.store(toBytes + used + i, v128.xor(block, v128.and(isLetter, i8x16.splat(0x20))));
      seen = v128.or(seen, block);
    }
    if (i8x16.bitmask(seen) != 0) set<i32>(missed, misses++, row);
    used += length;
    set<i32>(toOffsets, row + 1, used);
  }
  return misses;
}
