// Keys of every kind become columns of 32-bit words before they are grouped. These kernels make and unmake words.
import { at, get, set } from './types';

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

/** target = words * flags, for flags of 0 or 1. */
export function maskWords(target: usize, words: usize, flags: usize, n: i32): void {
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    v128.store(at<i32>(target, i), v128.and(v128.load(at<i32>(words, i)), i32x4.neg(v128.load(at<i32>(flags, i)))));
  }
  for (; i < n; i++) set<i32>(target, i, get<i32>(words, i) * get<i32>(flags, i));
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

function appendDigits(lane: usize, words: usize, bases: v128, radices: v128): void {
  v128.store(lane, i32x4.add(i32x4.mul(v128.load(lane), radices), i32x4.sub(v128.load(words), bases)));
}

/** Appends a digit to mixed-radix numbers, in place: lane = lane * radix + (word - base), modulo 2^32. */
export function packWords(lane: usize, words: usize, base: i32, radix: i32, n: i32): void {
  const bases = i32x4.splat(base);
  const radices = i32x4.splat(radix);
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    inline.always(appendDigits(at<i32>(lane, i), at<i32>(words, i), bases, radices));
    inline.always(appendDigits(at<i32>(lane, i) + 16, at<i32>(words, i) + 16, bases, radices));
  }
  for (; i < n; i++) set<i32>(lane, i, get<i32>(lane, i) * radix + get<i32>(words, i) - base);
}

export function gatherWords(target: usize, words: usize, rows: usize, n: i32): void {
  for (let i = 0; i < n; i++) set<i32>(target, i, get<i32>(words, get<i32>(rows, i)));
}
