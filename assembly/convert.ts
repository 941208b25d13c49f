import { at, get, Storage, set } from './types';

/** Four integers of 32 bits or fewer, as i32 lanes. */
export function loadWords<T>(source: usize, i: i32): v128 {
  const address = at<T>(source, i);
  if (sizeof<T>() == 4) return v128.load(address);
  if (sizeof<T>() == 2) return isSigned<T>() ? v128.load16x4_s(address) : v128.load16x4_u(address);
  return isSigned<T>()
    ? i32x4.extend_low_i16x8_s(v128.load8x8_s(address))
    : i32x4.extend_low_i16x8_u(v128.load8x8_u(address));
}

function loadFloats<T>(source: usize, i: i32): v128 {
  if (isFloat<T>()) return f64x2.promote_low_f32x4(v128.load64_zero(at<T>(source, i)));
  const words = inline.always(loadWords<T>(source, i));
  return sizeof<T>() == 4 && !isSigned<T>() ? f64x2.convert_low_i32x4_u(words) : f64x2.convert_low_i32x4_s(words);
}

function toFloats<T>(target: usize, source: usize, n: i32): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) v128.store(at<f64>(target, i), inline.always(loadFloats<T>(source, i)));
  if (i < n) set<f64>(target, i, <f64>get<T>(source, i));
}

/** Widens any other storage to f64, which is exact. */
export function widenToFloats(storage: Storage, target: usize, source: usize, n: i32): void {
  if (storage == Storage.I8) toFloats<i8>(target, source, n);
  else if (storage == Storage.U8) toFloats<u8>(target, source, n);
  else if (storage == Storage.I16) toFloats<i16>(target, source, n);
  else if (storage == Storage.U16) toFloats<u16>(target, source, n);
  else if (storage == Storage.I32) toFloats<i32>(target, source, n);
  else if (storage == Storage.U32) toFloats<u32>(target, source, n);
  else toFloats<f32>(target, source, n);
}
