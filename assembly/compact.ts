import { get, set } from './types';

function compactTyped<T>(target: usize, source: usize, keep: usize, n: i32): i32 {
  let kept = 0;
  for (let i = 0; i < n; i++) {
    set<T>(target, kept, get<T>(source, i));
    kept += get<u8>(keep, i);
  }
  return kept;
}

/** Copies the values, `width` bytes each, whose byte in `keep` is 1 and not 0. Returns how many there were. */
export function compact(width: i32, target: usize, source: usize, keep: usize, n: i32): i32 {
  if (width == 8) return compactTyped<u64>(target, source, keep, n);
  if (width == 4) return compactTyped<u32>(target, source, keep, n);
  return width == 2 ? compactTyped<u16>(target, source, keep, n) : compactTyped<u8>(target, source, keep, n);
}
