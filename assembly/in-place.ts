// A binary of its own, for floats that lie in a shared memory of their own. Other threads are reading it too, so nothing
// here may write to memory, or have static data.
import { at } from './types';

export { maxOf, minOf } from './extremes';

let sums0 = f64x2.splat(0);
let sums1 = f64x2.splat(0);
let sums2 = f64x2.splat(0);
let sums3 = f64x2.splat(0);

function pair(low: f64, high: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(low), 1, high);
}

/** As sumInto from lane 0, for a multiple of eight values. `lane` then gives the sums. */
export function sumEights(
  values: usize,
  n: i32,
  lane0: f64,
  lane1: f64,
  lane2: f64,
  lane3: f64,
  lane4: f64,
  lane5: f64,
  lane6: f64,
  lane7: f64,
): void {
  let a = pair(lane0, lane1);
  let b = pair(lane2, lane3);
  let c = pair(lane4, lane5);
  let d = pair(lane6, lane7);
  for (let next = values, end = at<f64>(values, n); next < end; next += 64) {
    a = f64x2.add(a, v128.load(next));
    b = f64x2.add(b, v128.load(next, 16));
    c = f64x2.add(c, v128.load(next, 32));
    d = f64x2.add(d, v128.load(next, 48));
  }
  sums0 = a;
  sums1 = b;
  sums2 = c;
  sums3 = d;
}

export function lane(index: i32): f64 {
  const sums = index < 2 ? sums0 : index < 4 ? sums1 : index < 6 ? sums2 : sums3;
  return index & 1 ? f64x2.extract_lane(sums, 1) : f64x2.extract_lane(sums, 0);
}
