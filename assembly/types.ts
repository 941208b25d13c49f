/** How numbers are stored, numbered as NUMERIC_TYPES in src/columns/values/arrays.ts. */
export enum Storage {
  I8,
  U8,
  I16,
  U16,
  I32,
  U32,
  F32,
  F64,
}

/** The address of element `i`. */
export function at<T>(array: usize, i: i32): usize {
  return array + ((<usize>i) << alignof<T>());
}

export function get<T>(array: usize, i: i32): T {
  return load<T>(array + ((<usize>i) << alignof<T>()));
}

export function set<T>(array: usize, i: i32, value: T): void {
  store<T>(array + ((<usize>i) << alignof<T>()), value);
}

/** Added to a small whole number, it leaves that in the low bits. Reading those is cheaper than a conversion. */
export const INTO_LOW_BITS: f64 = 6755399441055744;
