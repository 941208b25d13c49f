// Divides rows among the partitions of a shuffle. The hash is that of src/columns/keys/hash.ts.
import { at, get, INTO_LOW_BITS, set } from './types';

/** `mix` of sketch.ts, in each lane. */
function mixLanes(words: v128): v128 {
  const once = i32x4.mul(v128.xor(words, i32x4.shr_u(words, 16)), i32x4.splat(0x85ebca6b));
  const twice = i32x4.mul(v128.xor(once, i32x4.shr_u(once, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(twice, i32x4.shr_u(twice, 16));
}

function lowWords(a: v128, b: v128): v128 {
  return i32x4.shuffle(a, b, 0, 2, 4, 6);
}

/** The hashes of four numbers: a 32-bit integer's is itself, and NaN's is 0. */
function hashNumbers(a: v128, b: v128): v128 {
  const shift = f64x2.splat(INTO_LOW_BITS);
  const words = lowWords(f64x2.add(a, shift), f64x2.add(b, shift));
  const isWord = lowWords(
    f64x2.eq(f64x2.convert_low_i32x4_s(words), a),
    f64x2.eq(f64x2.convert_low_i32x4_s(i64x2.shuffle(words, words, 1, 1)), b),
  );
  const high = inline.always(mixLanes(i32x4.shuffle(a, b, 1, 3, 5, 7)));
  const mixed = inline.always(mixLanes(v128.xor(lowWords(a, b), high)));
  return v128.and(v128.bitselect(words, mixed, isWord), lowWords(f64x2.eq(a, a), f64x2.eq(b, b)));
}

export function hashFloats(hashes: usize, values: usize, n: i32): void {
  for (let i = 0; i < n; i += 4) {
    const first = v128.load(at<f64>(values, i));
    const second = v128.load(at<f64>(values, min(i + 2, n - 1)));
    v128.store(at<u32>(hashes, i), inline.always(hashNumbers(first, second)));
  }
}

function nearestTo<T>(values: usize): v128 {
  return f64x2.replace_lane(f64x2.splat(<f64>load<T>(values)), 1, <f64>load<T>(values, 8));
}

function hashNearest<T>(hashes: usize, values: usize, n: i32): void {
  for (let i = 0; i < n; i += 4) {
    const first = inline.always(nearestTo<T>(at<T>(values, i)));
    const second = inline.always(nearestTo<T>(at<T>(values, min(i + 2, n - 1))));
    v128.store(at<u32>(hashes, i), inline.always(hashNumbers(first, second)));
  }
}

/** Each hashes as the number nearest to it. */
export function hashLongs(hashes: usize, values: usize, isSigned: bool, n: i32): void {
  if (isSigned) hashNearest<i64>(hashes, values, n);
  else hashNearest<u64>(hashes, values, n);
}

/** Adds one more item of each row's tuple to its hash. Lengths are rounded up to whole vectors. */
export function hashItems(hashes: usize, items: usize, n: i32): void {
  for (let offset: usize = 0; offset < <usize>n * 4; offset += 16) {
    const hash = v128.load(hashes + offset);
    const folded = v128.xor(hash, i32x4.shr_u(hash, 15));
    const sum = i32x4.add(i32x4.add(folded, v128.load(items + offset)), i32x4.splat(1));
    v128.store(hashes + offset, i32x4.mul(sum, i32x4.splat(0x9e3779b1)));
  }
}

export function spreadHashes(hashes: usize, n: i32): void {
  for (let offset: usize = 0; offset < <usize>n * 4; offset += 16) {
    const hash = v128.load(hashes + offset);
    v128.store(hashes + offset, v128.xor(hash, i32x4.shr_u(hash, 16)));
  }
}

/**
 * Turns each row's hash into the place where the row goes, when rows are arranged by partition and otherwise keep their
 * order. `ends` must be zeros, and becomes the end of each partition.
 */
export function placeRows(hashes: usize, ends: usize, partitions: i32, n: i32): void {
  const mask = (partitions & (partitions - 1)) == 0 ? partitions - 1 : -1;
  for (let i = 0; i < n; i++) {
    let partition = get<i32>(hashes, i) & mask;
    if (mask < 0) {
      partition %= partitions;
      partition += partitions & (partition >> 31);
    }
    set<i32>(hashes, i, partition);
    set<i32>(ends, partition, get<i32>(ends, partition) + 1);
  }
  for (let partition = 0, start = 0; partition < partitions; partition++) {
    const size = get<i32>(ends, partition);
    set<i32>(ends, partition, start);
    start += size;
  }
  for (let i = 0; i < n; i++) {
    const end = at<i32>(ends, get<i32>(hashes, i));
    const place = load<i32>(end);
    store<i32>(end, place + 1);
    set<i32>(hashes, i, place);
  }
}

function scatterTyped<T>(target: usize, source: usize, places: usize, n: i32): void {
  let from = source;
  let place = places;
  for (const end = at<i32>(places, n & ~3); place < end; place += 16, from += sizeof<T>() * 4) {
    set<T>(target, load<i32>(place), get<T>(from, 0));
    set<T>(target, load<i32>(place, 4), get<T>(from, 1));
    set<T>(target, load<i32>(place, 8), get<T>(from, 2));
    set<T>(target, load<i32>(place, 12), get<T>(from, 3));
  }
  for (let i = n & ~3; i < n; i++) set<T>(target, get<i32>(places, i), get<T>(source, i));
}

/** Moves each value, of `width` bytes, to its place. */
export function scatter(width: i32, target: usize, source: usize, places: usize, n: i32): void {
  if (width == 8) scatterTyped<u64>(target, source, places, n);
  else if (width == 4) scatterTyped<u32>(target, source, places, n);
  else if (width == 2) scatterTyped<u16>(target, source, places, n);
  else scatterTyped<u8>(target, source, places, n);
}

/** Writes, for each place, the row that goes there. */
export function invertPlaces(rows: usize, places: usize, n: i32): void {
  for (let row = 0; row < n; row++) set<i32>(rows, get<i32>(places, row), row);
}

function gatherTyped<T>(target: usize, source: usize, rows: usize, n: i32): void {
  let to = target;
  let row = rows;
  for (const end = at<i32>(rows, n & ~3); row < end; row += 16, to += sizeof<T>() * 4) {
    set<T>(to, 0, get<T>(source, load<i32>(row)));
    set<T>(to, 1, get<T>(source, load<i32>(row, 4)));
    set<T>(to, 2, get<T>(source, load<i32>(row, 8)));
    set<T>(to, 3, get<T>(source, load<i32>(row, 12)));
  }
  for (let i = n & ~3; i < n; i++) set<T>(target, i, get<T>(source, get<i32>(rows, i)));
}

/** Copies the value, of `width` bytes, of each of these rows. */
export function gather(width: i32, target: usize, source: usize, rows: usize, n: i32): void {
  if (width == 8) gatherTyped<u64>(target, source, rows, n);
  else if (width == 4) gatherTyped<u32>(target, source, rows, n);
  else if (width == 2) gatherTyped<u16>(target, source, rows, n);
  else gatherTyped<u8>(target, source, rows, n);
}
