// Keys of every kind become columns of 32-bit words before they are grouped. These kernels make and unmake words.
import { loadWords } from './convert';
import { at, get, Storage, set } from './types';

/** Writes the values as i32 and returns true if all of them are such integers. -0 counts as 0. */
export function floatsToIntegers(words: usize, values: usize, n: i32): bool {
  let exact = i64x2.splat(-1);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const floats = v128.load(at<f64>(values, i));
    const integers = i32x4.trunc_sat_f64x2_s_zero(floats);
    exact = v128.and(exact, f64x2.eq(floats, f64x2.convert_low_i32x4_s(integers)));
    v128.store64_lane(at<i32>(words, i), integers, 0);
  }
  if (i < n) {
    const last = get<f64>(values, i);
    set<i32>(words, i, <i32>last);
    if (<f64>(<i32>last) != last) return false;
  }
  return i64x2.all_true(exact);
}

/** Splits 64-bit values into low and high words. */
export function splitWords(low: usize, high: usize, values: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    set<i32>(low, i, load<i32>(at<i64>(values, i)));
    set<i32>(high, i, load<i32>(at<i64>(values, i), 4));
  }
}

/** As splitWords, with one pattern of bits for every NaN, and one for both zeros. */
export function splitFloats(low: usize, high: usize, values: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    const value = get<f64>(values, i);
    const bits = reinterpret<i64>(value != value ? NaN : value == 0 ? 0 : value);
    set<i32>(low, i, <i32>bits);
    set<i32>(high, i, <i32>(bits >>> 32));
  }
}

export function joinWords(values: usize, low: usize, high: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    store<i32>(at<i64>(values, i), get<i32>(low, i));
    store<i32>(at<i64>(values, i), get<i32>(high, i), 4);
  }
}

/** Writes the lowest and the highest of one or more words to `range`. */
export function rangeOfWords(range: usize, words: usize, n: i32): void {
  let low = v128.load32_splat(words);
  let high = low;
  let next = words;
  for (const end = at<i32>(words, n & ~15); next < end; next += 64) {
    const a = v128.load(next);
    const b = v128.load(next, 16);
    const c = v128.load(next, 32);
    const d = v128.load(next, 48);
    low = i32x4.min_s(low, i32x4.min_s(i32x4.min_s(a, b), i32x4.min_s(c, d)));
    high = i32x4.max_s(high, i32x4.max_s(i32x4.max_s(a, b), i32x4.max_s(c, d)));
  }
  for (const end = at<i32>(words, n); next < end; next += 4) {
    low = i32x4.min_s(low, v128.load32_splat(next));
    high = i32x4.max_s(high, v128.load32_splat(next));
  }
  low = i32x4.min_s(low, i32x4.shuffle(low, low, 2, 3, 0, 1));
  high = i32x4.max_s(high, i32x4.shuffle(high, high, 2, 3, 0, 1));
  store<i32>(range, min(i32x4.extract_lane(low, 0), i32x4.extract_lane(low, 1)));
  store<i32>(range, max(i32x4.extract_lane(high, 0), i32x4.extract_lane(high, 1)), 4);
}

/** Integer `i` as an i32, or 0 if there is a mask and its byte is 0. */
function wordAt<T>(source: usize, mask: usize, i: i32): i32 {
  return mask == 0 ? <i32>get<T>(source, i) : <i32>get<T>(source, i) * get<u8>(mask, i);
}

/** Appends four digits, and returns them. */
function appendDigits<T>(lane: usize, source: usize, mask: usize, i: i32, bases: v128, radix: i32): v128 {
  let digits = inline.always(loadWords<T>(source, i));
  if (mask != 0) digits = v128.and(digits, i32x4.neg(inline.always(loadWords<u8>(mask, i))));
  digits = i32x4.sub(digits, bases);
  const place = at<i32>(lane, i);
  v128.store(place, radix == 0 ? digits : i32x4.add(i32x4.mul(v128.load(place), i32x4.splat(radix)), digits));
  return digits;
}

function pack<T>(lane: usize, source: usize, mask: usize, base: i32, radix: i32, n: i32): u32 {
  const bases = i32x4.splat(base);
  let tops = i32x4.splat(0);
  let i = 0;
  for (; i + 16 <= n; i += 16) {
    const a = inline.always(appendDigits<T>(lane, source, mask, i, bases, radix));
    const b = inline.always(appendDigits<T>(lane, source, mask, i + 4, bases, radix));
    const c = inline.always(appendDigits<T>(lane, source, mask, i + 8, bases, radix));
    const d = inline.always(appendDigits<T>(lane, source, mask, i + 12, bases, radix));
    tops = i32x4.max_u(tops, i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d)));
  }
  tops = i32x4.max_u(tops, i32x4.shuffle(tops, tops, 2, 3, 0, 1));
  let top = max<u32>(i32x4.extract_lane(tops, 0), i32x4.extract_lane(tops, 1));
  for (; i < n; i++) {
    const digit = wordAt<T>(source, mask, i) - base;
    set<i32>(lane, i, get<i32>(lane, i) * radix + digit);
    top = max<u32>(top, digit);
  }
  return top;
}

/**
 * Appends a digit to mixed-radix numbers, in place: lane = lane * radix + (word - base), modulo 2^32. The words are
 * integers of 32 bits or fewer, and count as 0 where a `mask`, if there is one, has a byte of 0. Returns the greatest
 * digit, unsigned. With a base and a radix of 0, it just widens.
 */
export function packWords(
  lane: usize,
  storage: Storage,
  source: usize,
  mask: usize,
  base: i32,
  radix: i32,
  n: i32,
): u32 {
  if (storage == Storage.I8) return pack<i8>(lane, source, mask, base, radix, n);
  if (storage == Storage.U8) return pack<u8>(lane, source, mask, base, radix, n);
  if (storage == Storage.I16) return pack<i16>(lane, source, mask, base, radix, n);
  if (storage == Storage.U16) return pack<u16>(lane, source, mask, base, radix, n);
  return pack<i32>(lane, source, mask, base, radix, n);
}

export function gatherWords(target: usize, words: usize, rows: usize, n: i32): void {
  let i = 0;
  for (; i + 4 <= n; i += 4) v128.store(at<i32>(target, i), inline.always(lookUp(words, at<i32>(rows, i))));
  for (; i < n; i++) set<i32>(target, i, get<i32>(words, get<i32>(rows, i)));
}

/** The words of a table at four indexes. */
export function lookUp(table: usize, indexes: usize): v128 {
  let found = v128.load32_zero(table + (load<u32>(indexes) << 2));
  found = v128.load32_lane(table + (load<u32>(indexes, 4) << 2), found, 1);
  found = v128.load32_lane(table + (load<u32>(indexes, 8) << 2), found, 2);
  return v128.load32_lane(table + (load<u32>(indexes, 12) << 2), found, 3);
}

/** Keeps the low `width` bytes, 1 or 2, of each word. It works in place too, and rounds `n` up to 8. */
export function narrowWords(target: usize, width: i32, words: usize, n: i32): void {
  for (let i = 0; i < n; i += 8) {
    const a = v128.load(at<i32>(words, i));
    const halves = i16x8.shuffle(a, v128.load(at<i32>(words, min(i + 4, n))), 0, 2, 4, 6, 8, 10, 12, 14);
    if (width == 2) v128.store(at<u16>(target, i), halves);
    else v128.store64_lane(target + i, i8x16.narrow_i16x8_u(v128.and(halves, i16x8.splat(255)), halves), 0);
  }
}
