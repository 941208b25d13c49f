// Order statistics by quickselect, without sorting. NaN is the greatest number.
import { at, get, set } from './types';

/** Moves the values below `pivot`, or for a type of u8 not above it, to the front, and returns their end. No branch. */
function partition<Strictness>(start: usize, end: usize, pivot: f64): usize {
  let front = start;
  for (let next = start; next < end; next += 8) {
    const value = load<f64>(next);
    store<u64>(next, load<u64>(front));
    store<f64>(front, value);
    front += (<usize>(sizeof<Strictness>() == 1 ? value <= pivot : value < pivot)) << 3;
  }
  return front;
}

/** One of three scattered values. The further out the wanted place is, the further out the one that is chosen. */
function pivotFor(start: usize, end: usize, wanted: usize, seed: u32): f64 {
  const count = <u64>((end - start) >> 3);
  const a = get<f64>(start, <i32>((<u64>(seed * 0x9e3779b1) * count) >> 32));
  const b = get<f64>(start, <i32>((<u64>(seed * 0x85ebca6b) * count) >> 32));
  const c = get<f64>(start, <i32>((<u64>(seed * 0xc2b2ae35) * count) >> 32));
  const quarter = (end - start) >> 2;
  if (wanted < start + quarter) return min(min(a, b), c);
  if (wanted >= end - quarter) return max(max(a, b), c);
  return max(min(a, b), min(max(a, b), c));
}

/** Reorders the values so that the one at `wanted` is as if they were sorted, with no less a one after it. */
function place(first: usize, last: usize, wanted: usize): void {
  let start = first;
  let end = last;
  for (let seed = <u32>(last - first); end - start > 8; seed = seed * 0x2c1b3c6d + 0x297a2d39) {
    const pivot = pivotFor(start, end, wanted, seed);
    // A NaN among the three: set all NaNs aside.
    let split = pivot == pivot ? partition<u32>(start, end, pivot) : partition<u8>(start, end, Infinity);
    if (split == start) {
      if (pivot != pivot) return;
      split = partition<u8>(start, end, pivot);
      if (wanted < split) return;
    }
    if (wanted < split) end = split;
    else start = split;
  }
}

/** For each list, writes the two values that the fraction falls between. Lists are reordered, and empty ones skipped. */
export function selectBetween(pairs: usize, elements: usize, offsets: usize, lists: i32, fraction: f64): void {
  for (let list = 0; list < lists; list++) {
    const start = at<f64>(elements, get<i32>(offsets, list));
    const count = get<i32>(offsets, list + 1) - get<i32>(offsets, list);
    if (count == 0) continue;
    const end = at<f64>(start, count);
    const position = fraction * <f64>(count - 1);
    const wanted = at<f64>(start, <i32>position);
    place(start, end, wanted);
    let above = load<f64>(wanted);
    if (position != floor(position)) {
      above = NaN;
      for (let next = wanted + 8; next < end; next += 8) {
        if (load<f64>(next) < above || above != above) above = load<f64>(next);
      }
    }
    set<f64>(pairs, 2 * list, load<f64>(wanted));
    set<f64>(pairs, 2 * list + 1, above);
  }
}
