// Each group's greatest values, with NaN greatest and -0 as 0. A state is `most` keys in descending order. A key is a
// u64 that sorts as its value does, which lets values change places without a jump. The key 0 stands for no value.
import { touchStates } from './accumulate';
import { at, get, set } from './types';

const BLOCK = 256;
const SIGN: u64 = 1 << 63;

const keys = memory.data(BLOCK * 8, 16);

/** Sets `keys` from the values, two at a time. */
function makeKeys(values: usize, n: i32): void {
  for (let i = 0; i < n; i += 2) {
    const floats = f64x2.add(v128.load(at<f64>(values, i)), f64x2.splat(0));
    const bits = v128.bitselect(floats, f64x2.splat(NaN), f64x2.eq(floats, floats));
    v128.store(at<u64>(keys, i), v128.xor(bits, v128.or(f64x2.lt(bits, f64x2.splat(0)), i64x2.splat(SIGN))));
  }
}

/** Keeps the greater of the key and what is in this place, and returns the other. */
function exchange(place: usize, key: u64): u64 {
  const held = load<u64>(place);
  const greater = select<u64>(key, held, key > held);
  store<u64>(place, greater);
  return key ^ held ^ greater;
}

/** `valid`, unless it is 0, has a byte of 0 for each row to leave out. Returns nothing of meaning. */
export function greatestBy(states: usize, most: i32, ids: usize, values: usize, valid: usize, n: i32): i32 {
  const stride = (<usize>most) << 3;
  let touched = 0;
  for (let block = 0; block < n; block += BLOCK) {
    const rows = min(BLOCK, n - block);
    const own = at<i32>(ids, block);
    makeKeys(at<f64>(values, block), rows);
    if (valid != 0) for (let i = 0; i < rows; i++) set<u64>(keys, i, get<u64>(keys, i) * get<u8>(valid, block + i));
    touched |= touchStates(states, stride, own, rows);
    for (let i = 0; i < rows; i++) {
      const state = states + <usize>get<i32>(own, i) * stride;
      let key = get<u64>(keys, i);
      if (most == 2) inline.always(exchange(state + 8, inline.always(exchange(state, key))));
      else if (most <= 4 || key > load<u64>(state + stride - 8))
        for (let place = state; place < state + stride; place += 8) key = inline.always(exchange(place, key));
    }
  }
  return touched;
}

/** Writes one key of each state as a value, and a byte that says whether there is one. Returns how many there are. */
export function unzipGreatest(values: usize, valid: usize, slot: usize, stride: usize, n: i32): i32 {
  let present = 0;
  for (let i = 0; i < n; i++) {
    const key = load<u64>(slot + <usize>i * stride);
    set<u64>(values, i, key ^ (<u64>(<i64>~key >> 63) | SIGN));
    set<u8>(valid, i, <u8>(key != 0));
    present += <i32>(key != 0);
  }
  return present;
}
