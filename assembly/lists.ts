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

const BLOCK = 256;
const places = memory.data(BLOCK * 4, 16);

/** Appends each run to its group's list. `cursors` holds, for each group, the next position in `elements`. */
export function fillLists(elements: usize, cursors: usize, ids: usize, runs: usize, values: usize, n: i32): i32 {
  // Stores that miss the cache wait in line, and loads do not. So each place is read first, and the result returned.
  let touched = 0;
  if (runs == 0) {
    for (let block = 0; block < n; block += BLOCK) {
      const rows = min(BLOCK, n - block);
      for (let i = 0; i < rows; i++) {
        const cursor = at<i32>(cursors, get<i32>(ids, block + i));
        const position = load<i32>(cursor);
        store<i32>(cursor, position + 1);
        set<usize>(places, i, at<u64>(elements, position));
      }
      for (let i = 0; i < rows; i++) touched |= load<i32>(get<usize>(places, i));
      for (let i = 0; i < rows; i++) store<u64>(get<usize>(places, i), get<u64>(values, block + i));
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
