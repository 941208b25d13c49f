import type { NumericArray, TypedArray } from '../column.ts';

export interface ArrayType<A extends TypedArray = TypedArray> {
  new (length: number): A;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): A;
  readonly BYTES_PER_ELEMENT: number;
}

/** How numbers are stored. The order is the numbering that assembly/types.ts dispatches on. */
export const NUMERIC_TYPES = ['i8', 'u8', 'i16', 'u16', 'i32', 'u32', 'f32', 'f64'] as const;
export type NumericType = (typeof NUMERIC_TYPES)[number];

const ARRAYS: Readonly<Record<string, readonly [ArrayType, NumericType?]>> = {
  Int8Array: [Int8Array, 'i8'],
  Uint8Array: [Uint8Array, 'u8'],
  Uint8ClampedArray: [Uint8ClampedArray, 'u8'],
  Int16Array: [Int16Array, 'i16'],
  Uint16Array: [Uint16Array, 'u16'],
  Int32Array: [Int32Array, 'i32'],
  Uint32Array: [Uint32Array, 'u32'],
  Float32Array: [Float32Array, 'f32'],
  Float64Array: [Float64Array, 'f64'],
  BigInt64Array: [BigInt64Array],
  BigUint64Array: [BigUint64Array],
};

// The tag, unlike `constructor`, sees through subclasses such as Buffer and through other realms.
export function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && Object.hasOwn(ARRAYS, (value as TypedArray)[Symbol.toStringTag]);
}

export function isNumericArray(array: TypedArray): array is NumericArray {
  return ARRAYS[array[Symbol.toStringTag]][1] !== undefined;
}

export function arrayTypeOf<A extends TypedArray>(array: A): ArrayType<A> {
  return ARRAYS[array[Symbol.toStringTag]][0] as ArrayType<A>;
}

export function numericTypeOf(array: NumericArray): NumericType {
  return ARRAYS[array[Symbol.toStringTag]][1] as NumericType;
}

/** A zeroed array. A shared one reaches worker threads without a copy. */
export function allocate<A extends TypedArray>(Type: ArrayType<A>, length: number, shared = false): A {
  return shared ? new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT)) : new Type(length);
}

const WORD_BYTES = 8;
const RELAY_BYTES = 1 << 14;
const LEAST_RELAYED_BYTES = 1 << 10;
let relay: Uint8Array | undefined;

/** `target.set(source, offset)` for arrays that are both numeric or both bigint, and do not overlap. */
export function copyInto(target: TypedArray, source: TypedArray, offset: number): void {
  const at = target.byteOffset + offset * target.BYTES_PER_ELEMENT;
  const isRelayed =
    source.byteLength >= LEAST_RELAYED_BYTES &&
    (at - source.byteOffset) % WORD_BYTES !== 0 &&
    (isShared(target) || isShared(source)) &&
    arrayTypeOf(target) === arrayTypeOf(source) &&
    offset + source.length <= target.length;
  if (isRelayed) copyByRelay(new Uint8Array(target.buffer, at, source.byteLength), source);
  else (target as NumericArray).set(source as NumericArray, offset);
}

/** Engines copy shared memory a byte at a time unless both ends are aligned alike. Private memory can shift quickly. */
function copyByRelay(target: Uint8Array, { buffer, byteOffset }: TypedArray): void {
  relay ??= new Uint8Array(RELAY_BYTES + WORD_BYTES);
  const [from, to] = [byteOffset % WORD_BYTES, target.byteOffset % WORD_BYTES];
  for (let done = 0; done < target.length; done += RELAY_BYTES) {
    const size = Math.min(RELAY_BYTES, target.length - done);
    relay.set(new Uint8Array(buffer, byteOffset + done, size), from);
    target.set(relay.copyWithin(to, from, from + size).subarray(to, to + size), done);
  }
}

export function copyOf<A extends TypedArray>(array: A, shared = false): A {
  const copy = allocate(arrayTypeOf(array), array.length, shared);
  copyInto(copy, array, 0);
  return copy;
}

export function isShared(array: TypedArray): boolean {
  return typeof SharedArrayBuffer === 'function' && array.buffer instanceof SharedArrayBuffer;
}
