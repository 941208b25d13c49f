// Lists of f64 per group. Values arrive in runs: run i is for group ids[i], and is either one value, when `runs` is 0,
// or values runs[i] up to runs[i + 1].
import { at, get, set } from './types';

/** Adds the length of each run to its group's size. */
export function sizeLists(sizes: usize, ids: usize, runs: usize, n: i32): void {
  for (let i = 0; i < n; i++) {
    const size = at<i32>(sizes, get<i32>(ids, i));
    store<i32>(size, load<i32>(size) + (runs == 0 ? 1 : get<i32>(runs, i + 1) - get<i32>(runs, i)));
  }
}

/** Appends each run to its group's list. `cursors` holds, for each group, the next position in `elements`. */
export function fillLists(elements: usize, cursors: usize, ids: usize, runs: usize, values: usize, n: i32): i32 {
  // Stores that miss the cache wait in line, and loads do not. So each place is read first, and the result returned.
  let touched = 0;
  if (runs == 0) {
    for (let i = 0; i < n; i++) {
      const cursor = at<i32>(cursors, get<i32>(ids, i));
      const position = load<i32>(cursor);
      store<i32>(cursor, position + 1);
      touched |= load<i32>(at<u64>(elements, position));
      set<u64>(elements, position, get<u64>(values, i));
    }
    return touched;
  }
  for (let i = 0; i < n; i++) {
    const cursor = at<i32>(cursors, get<i32>(ids, i));
    const length = get<i32>(runs, i + 1) - get<i32>(runs, i);
    const target = at<u64>(elements, load<i32>(cursor));
    const source = at<u64>(values, get<i32>(runs, i));
    if (length > 16) memory.copy(target, source, (<usize>length) << 3);
    else for (let j = 0; j < length; j++) set<u64>(target, j, get<u64>(source, j));
    store<i32>(cursor, load<i32>(cursor) + length);
  }
  return touched;
}

/** How many rows ahead a group's state is touched, so that it is in the cache when its row comes. */
const READ_AHEAD = 24;
/** Up to this many, passing a value through all of a group's is quicker than a guess at whether it belongs. */
const FEW = 4;

/**
 * Keeps each group's `most` greatest values, with NaN greatest and -0 as 0. A state is 1 + most numbers: the values in
 * descending order, padded with -Infinity, after how many the group has had. Returns nothing of meaning.
 */
export function greatestBy(states: usize, most: i32, ids: usize, values: usize, n: i32): i32 {
  const stride = (<usize>(most + 1)) << 3;
  let touched = 0;
  for (let i = 0; i < n; i++) {
    touched |= load<i32>(states + <usize>get<i32>(ids, min(i + READ_AHEAD, n - 1)) * stride);
    const state = states + <usize>get<i32>(ids, i) * stride;
    const last = state + stride - 8;
    const value = get<f64>(values, i) + 0.0;
    store<f64>(state, load<f64>(state) + 1);
    if (value != value) {
      memory.copy(state + 16, state + 8, stride - 16);
      store<f64>(state, value, 8);
    } else if (most <= FEW || value > load<f64>(last)) {
      let passing = f64x2.splat(value);
      let place = state;
      do {
        place += 8;
        const held = v128.load64_zero(place);
        v128.store64_lane(place, f64x2.pmax(held, passing), 0);
        passing = f64x2.pmin(passing, held);
      } while (place < last);
    }
  }
  return touched;
}
