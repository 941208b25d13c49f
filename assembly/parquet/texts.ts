// Each encoding of byte arrays, to texts that lie end to end as in ../text/texts.ts.
import { copyBytes, isAscii } from '../text/texts';
import { get, set } from '../types';

const STRETCH: u32 = 80;

/**
 * PLAIN: each text follows its length. Copies `n` of them to `bytes`, which has room for all up to `end`, with offsets from 0.
 * Returns their size without the lengths, or -1 if they run past `end`.
 */
export function splitPlainTexts(at: usize, end: usize, n: i32, offsets: usize, bytes: usize): i32 {
  let used: u32 = 0;
  set<u32>(offsets, 0, 0);
  for (let i = 0; i < n; i++) {
    const length = load<u32>(at);
    if (u64(length) + 4 > u64(end - at)) return -1;
    const to = bytes + used;
    // Copying too much is quicker than a loop whose end cannot be predicted.
    if (length - 17 < STRETCH - 16 && end - at >= STRETCH + 4) {
      v128.store(to, v128.load(at, 4));
      v128.store(to, v128.load(at, 20), 16);
      v128.store(to, v128.load(at, 36), 32);
      v128.store(to, v128.load(at, 52), 48);
      v128.store(to, v128.load(at, 68), 64);
    } else inline.always(copyBytes(to, at + 4, length));
    at += length + 4;
    used += length;
    set<u32>(offsets, i + 1, used);
  }
  return used;
}

/** Turns the `n` lengths after `offsets[0]` into offsets from 0. False if they come to more than `most`. */
export function sumLengths(offsets: usize, n: i32, most: u32): bool {
  let total: u64 = 0;
  set<u32>(offsets, 0, 0);
  for (let i = 1; i <= n; i++) {
    total += get<u32>(offsets, i);
    set<u32>(offsets, i, u32(total));
  }
  return total <= most;
}

/** DELTA_BYTE_ARRAY: the size of texts that each start with some of the one before, or -1 if that has too few bytes. */
export function measurePrefixed(prefixes: usize, offsets: usize, n: i32): f64 {
  let total: u64 = 0;
  for (let i = 0, length: u32 = 0; i < n; i++) {
    if (get<u32>(prefixes, i) > length) return -1;
    length = get<u32>(prefixes, i) + get<u32>(offsets, i + 1) - get<u32>(offsets, i);
    total += length;
  }
  return f64(total);
}

/** Writes those texts to `bytes`, and replaces the offsets of their suffixes with their own. */
export function joinPrefixes(prefixes: usize, offsets: usize, suffixes: usize, n: i32, bytes: usize): void {
  for (let i = 0, previous: u32 = 0, used: u32 = 0, from: u32 = 0; i < n; i++) {
    const prefix = get<u32>(prefixes, i);
    const to = get<u32>(offsets, i + 1);
    inline.always(copyBytes(bytes + used, bytes + previous, prefix));
    inline.always(copyBytes(bytes + used + prefix, suffixes + from, to - from));
    previous = used;
    used += prefix + to - from;
    from = to;
    set<u32>(offsets, i + 1, used);
  }
}

/** From the offsets of the `count` valid rows, writes those of all `n` rows. A null has no bytes. */
export function spreadOffsets(out: usize, offsets: usize, count: i32, valid: usize, n: i32): void {
  for (let row = n; row > 0; row--) {
    set<u32>(out, row, get<u32>(offsets, count));
    count -= get<u8>(valid, row - 1);
  }
  set<u32>(out, 0, get<u32>(offsets, 0));
}

const ASCII = 0;
const WHOLE_CHARACTERS = 1;
const CUT_CHARACTER = 2;

/** Tells which of the above the texts are. With whole characters, each is UTF-8 if all of them together are. */
export function checkTexts(offsets: usize, bytes: usize, n: i32): i32 {
  const end = bytes + get<u32>(offsets, n);
  if (isAscii(bytes + get<u32>(offsets, 0), end)) return ASCII;
  for (let i = 0; i < n; i++) {
    const first = bytes + get<u32>(offsets, i);
    if ((load<u8>(first) & 0xc0) == 0x80 && first < end) return CUT_CHARACTER;
  }
  return WHOLE_CHARACTERS;
}
