import type { NumericType } from '../../columns/values/arrays.ts';

/** Bytes of WebAssembly, nested as is convenient. Operands come before their instruction. */
export type Code = number | readonly Code[];

export function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export function floatBytes(value: number): number[] {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [...new Uint8Array(view.buffer)];
}

export const TYPE = { i32: 0x7f, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = (typeof TYPE)[keyof typeof TYPE];

export const I32 = {
  constant: (value: number): Code => [0x41, signed(value | 0)],
  isZero: 0x45,
  equal: 0x46,
  less: 0x48,
  lessOrEqual: 0x4c,
  atLeastUnsigned: 0x4f,
  clz: 0x67,
  add: 0x6a,
  subtract: 0x6b,
  multiply: 0x6c,
  remainder: 0x6f,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shiftLeft: 0x74,
  shiftRight: 0x75,
  shiftRightUnsigned: 0x76,
  wrap: 0xa7,
} as const;

export const I64 = { notEqual: 0x52, bitsOf: 0xbd, saturate: [0xfc, 0x06] } as const;

export const F64 = {
  constant: (value: number): Code => [0x44, floatBytes(value)],
  equal: 0x61,
  less: 0x63,
  lessOrEqual: 0x65,
  abs: 0x99,
  negate: 0x9a,
  ceil: 0x9b,
  floor: 0x9c,
  trunc: 0x9d,
  sqrt: 0x9f,
  add: 0xa0,
  subtract: 0xa1,
  multiply: 0xa2,
  divide: 0xa3,
  min: 0xa4,
  max: 0xa5,
  copySign: 0xa6,
  fround: [0xb6, 0xbb],
  fromSigned: 0xb7,
  fromUnsigned: 0xb8,
  fromSingle: 0xbb,
  fromBits: 0xbf,
} as const;

/** Added to a whole number below 2^51, it leaves that in the low bits. Reading those is cheaper than a conversion. */
export const INTO_LOW_BITS = 2 ** 52 + 2 ** 51;

export const SELECT = 0x1b;
export const RETURN = 0x0f;
const END = 0x0b;
const NO_RESULT = 0x40;

export const get = (local: number): Code => [0x20, unsigned(local)];
export const set = (local: number, value: Code): Code => [value, 0x21, unsigned(local)];
export const increase = (local: number, by: Code): Code => set(local, [get(local), by, I32.add]);

export function when(condition: Code, yes: Code, no: Code = [], result: number = NO_RESULT): Code {
  return [condition, 0x04, result, yes, 0x05, no, END];
}

/** Runs `body` while `row` is below `rows`, moving `row` on by `stride` each time. */
export function forRows(row: number, rows: number, body: Code, stride = 1): Code {
  const more = [get(row), get(rows), I32.less];
  return when(more, [0x03, NO_RESULT, body, increase(row, I32.constant(stride)), more, 0x0d, 0, END]);
}

/** The base-2 logarithm of the width, and the instructions that load and store it. */
const ACCESS: Readonly<Record<NumericType, readonly [shift: number, load: number, store: number]>> = {
  i8: [0, 0x2c, 0x3a],
  u8: [0, 0x2d, 0x3a],
  i16: [1, 0x2e, 0x3b],
  u16: [1, 0x2f, 0x3b],
  i32: [2, 0x28, 0x36],
  u32: [2, 0x28, 0x36],
  f32: [2, 0x2a, 0x38],
  f64: [3, 0x2b, 0x39],
};

export const bytesOf = (type: NumericType): number => 1 << ACCESS[type][0];

/** The address of element `index` of the array at `base`. Both are locals. */
export function element(type: NumericType, base: number, index: number): Code {
  return [get(base), get(index), I32.constant(ACCESS[type][0]), I32.shiftLeft, I32.add];
}

export function load(type: NumericType, address: Code, offset = 0): Code {
  return [address, ACCESS[type][1], 0, unsigned(offset)];
}

export function store(type: NumericType, address: Code, value: Code, offset = 0): Code {
  return [address, value, ACCESS[type][2], 0, unsigned(offset)];
}
