import { NUMERIC_TYPES, numericTypeOf } from '../columns/arrays.ts';
import type { FlatColumn, NumberColumn, NumericArray } from '../columns/column.ts';
import { type Arena, Region } from './arena.ts';

/** The number by which the kernels know how this column's values are stored. */
export function storageOf(column: FlatColumn): number {
  return NUMERIC_TYPES.indexOf(numericTypeOf(column.values as NumericArray));
}

/** The lowest and the highest of `n` words. `scratch` is overwritten. */
export function rangeOfWords(scratch: Region, arena: Arena, words: number, n: number): readonly [number, number] {
  arena.heap.kernels.rangeOfWords(scratch.reserve(8), words, n);
  const range = arena.view(Int32Array, scratch.address, 2);
  return [range[0], range[1]];
}

/** Brings numeric storage into kernel memory at one width. Each result lasts until the next call. */
export class Widener {
  readonly #arena: Arena;
  readonly #staged: Region;
  readonly #widened: Region;

  constructor(arena: Arena) {
    this.#arena = arena;
    this.#staged = new Region(arena);
    this.#widened = new Region(arena);
  }

  /** The address of the values as f64. */
  floats(column: FlatColumn): number {
    return this.#widen(column, 8, 'widenToFloats');
  }

  /** The values, which are not f64 already, as a resident f64 column. */
  floatColumn(column: FlatColumn): NumberColumn {
    this.floats(column);
    return this.#widened.column('number', Float64Array, column.length);
  }

  /** The address of the values, which are integers of 32 bits or fewer, as i32. */
  words(column: FlatColumn): number {
    return this.#widen(column, 4, 'widenToWords');
  }

  /** A bound on the size of the values, which is NaN if one of them is. */
  largestMagnitude(column: FlatColumn): number {
    const { kernels } = this.#arena.heap;
    const { length, values } = column;
    if (values.BYTES_PER_ELEMENT < 4) return 256 ** values.BYTES_PER_ELEMENT;
    if (numericTypeOf(values as NumericArray) === 'i32') {
      const [low, high] = rangeOfWords(this.#widened, this.#arena, this.words(column), length);
      return Math.max(high, -low);
    }
    const floats = this.floats(column);
    return Math.max(kernels.maxOf(1, floats, length), -kernels.minOf(-1, floats, length));
  }

  #widen(column: FlatColumn, width: number, kernel: 'widenToFloats' | 'widenToWords'): number {
    const staged = this.#staged.stage(column);
    if (column.values.BYTES_PER_ELEMENT === width) return staged;
    const widened = this.#widened.reserve(column.length * width);
    this.#arena.heap.kernels[kernel](storageOf(column), widened, staged, column.length);
    return widened;
  }
}
