// Texts lie end to end as WTF-8: entry i is `bytes` from `offsets[i]` up to `offsets[i + 1]`. A kernel that takes
// `codes` works on entry codes[row] for each row, or on entry `row` when `codes` is 0.
import { get, set } from '../types';

export function entryAt(codes: usize, row: i32): i32 {
  return codes == 0 ? row : get<i32>(codes, row);
}

/** Each lane's own number. */
export function laneNumbers(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** The first `length` bytes at `text`, up to 16, and then zeros. */
export function loadFirst(text: usize, length: i32): v128 {
  return v128.and(v128.load(text), i8x16.gt_s(i8x16.splat(<i8>length), inline.always(laneNumbers())));
}

export function isAscii(at: usize, end: usize): bool {
  let seen = i8x16.splat(0);
  for (; at + 64 < end; at += 64) {
    const half = v128.or(v128.load(at), v128.load(at, 16));
    seen = v128.or(seen, v128.or(half, v128.or(v128.load(at, 32), v128.load(at, 48))));
  }
  for (; at + 16 < end; at += 16) seen = v128.or(seen, v128.load(at));
  return i8x16.bitmask(v128.or(seen, loadFirst(at, i32(end - at)))) == 0;
}

export function equalBytes(a: usize, b: usize, length: i32): bool {
  let differences = i8x16.splat(0);
  let i = 0;
  for (; i + 16 < length; i += 16) differences = v128.or(differences, v128.xor(v128.load(a + i), v128.load(b + i)));
  const same = <u32>i8x16.bitmask(i8x16.eq(v128.load(a + i), v128.load(b + i)));
  return (<i32>!v128.any_true(differences) & <i32>(<i32>ctz(~same) >= length - i)) != 0;
}

/** It may write up to 16 bytes more. */
export function copyBytes(target: usize, source: usize, length: i32): void {
  v128.store(target, v128.load(source));
  for (let i = 16; i < length; i += 16) v128.store(target + i, v128.load(source + i));
}

/** The bytes of the rows' texts, in all. */
export function measureTexts(offsets: usize, codes: usize, n: i32): f64 {
  let total: i64 = 0;
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    total += get<i32>(offsets, entry + 1) - get<i32>(offsets, entry);
  }
  return <f64>total;
}

/** Copies the rows' texts end to end, with offsets from 0. */
export function gatherTexts(
  toOffsets: usize,
  toBytes: usize,
  offsets: usize,
  bytes: usize,
  codes: usize,
  n: i32,
): void {
  let used = 0;
  set<i32>(toOffsets, 0, 0);
  for (let row = 0; row < n; row++) {
    const entry = inline.always(entryAt(codes, row));
    const start = get<i32>(offsets, entry);
    const length = get<i32>(offsets, entry + 1) - start;
    inline.always(copyBytes(toBytes + used, bytes + start, length));
    used += length;
    set<i32>(toOffsets, row + 1, used);
  }
}
