// Folds values into f64 states indexed by group id, in row order. Merging is the same fold over partial states.
import { at, get, Storage, set } from './types';

/** Numbered as FOLDS in src/kernels/number-states.ts. */
enum Fold {
  Sum,
  Min,
  Max,
  /** The least number, and NaN only if there is none. */
  MinNumber,
}

export function fill(states: usize, from: i32, to: i32, value: f64): void {
  for (let i = from; i < to; i++) set<f64>(states, i, value);
}

function foldTyped<T>(fold: Fold, states: usize, ids: usize, values: usize, n: i32): void {
  if (fold == Fold.Sum) {
    for (let i = 0; i < n; i++) {
      const state = at<f64>(states, get<i32>(ids, i));
      store<f64>(state, load<f64>(state) + <f64>get<T>(values, i));
    }
    return;
  }
  // The vector min and max treat NaN and -0 as Math.min and Math.max do and, unlike the scalar ones, never branch.
  if (fold == Fold.Min) {
    for (let i = 0; i < n; i++) {
      const state = at<f64>(states, get<i32>(ids, i));
      v128.store64_lane(state, f64x2.min(v128.load64_zero(state), f64x2.splat(<f64>get<T>(values, i))), 0);
    }
    return;
  }
  if (fold == Fold.MinNumber) {
    for (let i = 0; i < n; i++) {
      const state = at<f64>(states, get<i32>(ids, i));
      const least = v128.load64_zero(state);
      const value = f64x2.splat(<f64>get<T>(values, i));
      v128.store64_lane(state, v128.bitselect(value, f64x2.pmin(least, value), f64x2.ne(least, least)), 0);
    }
    return;
  }
  for (let i = 0; i < n; i++) {
    const state = at<f64>(states, get<i32>(ids, i));
    v128.store64_lane(state, f64x2.max(v128.load64_zero(state), f64x2.splat(<f64>get<T>(values, i))), 0);
  }
}

export function foldBy(fold: Fold, storage: Storage, states: usize, ids: usize, values: usize, n: i32): void {
  if (storage == Storage.F64) foldTyped<f64>(fold, states, ids, values, n);
  else if (storage == Storage.I32) foldTyped<i32>(fold, states, ids, values, n);
  else if (storage == Storage.I8) foldTyped<i8>(fold, states, ids, values, n);
  else if (storage == Storage.U8) foldTyped<u8>(fold, states, ids, values, n);
  else if (storage == Storage.I16) foldTyped<i16>(fold, states, ids, values, n);
  else if (storage == Storage.U16) foldTyped<u16>(fold, states, ids, values, n);
  else if (storage == Storage.U32) foldTyped<u32>(fold, states, ids, values, n);
  else foldTyped<f32>(fold, states, ids, values, n);
}

export function countBy(states: usize, ids: usize, step: f64, n: i32): void {
  for (let i = 0; i < n; i++) {
    const state = at<f64>(states, get<i32>(ids, i));
    store<f64>(state, load<f64>(state) + step);
  }
}
