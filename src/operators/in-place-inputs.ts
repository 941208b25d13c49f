import { numericTypeOf } from '../columns/arrays.ts';
import { type Column, isFlat, type NumericArray } from '../columns/column.ts';
import { columnAt } from '../columns/shape.ts';
import type { Source } from '../compile/ir.ts';
import { type ColumnMemory, memoryBehind } from '../kernels/column-memory.ts';
import { LateWords, type Words } from '../kernels/widen.ts';
import type { Digit } from '../kernels/word-table.ts';
import type { Staged } from './compiled-inputs.ts';

/** @internal All that a fold reads of a batch, with addresses in the memory where it lies. */
export interface InputsInPlace {
  readonly memory: ColumnMemory;
  readonly sources: readonly Staged[];
  readonly digits: readonly Digit[];
}

/** @internal Undefined unless the keys and every source lie in one cached partition's memory. */
export function inputsInPlace(
  batch: Column,
  sources: readonly Source[],
  digits: readonly Digit[],
): InputsInPlace | undefined {
  const [{ words: first }] = digits;
  const memory = first instanceof LateWords && memoryBehind(first.column.values);
  if (!memory) return undefined;
  let areAllThere = true;
  const addressOf = (array: ArrayBufferView | undefined): number => {
    areAllThere &&= array !== undefined && memoryBehind(array) === memory;
    return array?.byteOffset ?? 0;
  };
  const sourceThere = ({ path, part }: Source): Staged => {
    const column = columnAt(batch, path);
    const array = isFlat(column) ? (part === 'valid' ? column.valid : (column.values as NumericArray)) : undefined;
    return { address: addressOf(array), type: array ? numericTypeOf(array) : 'u8' };
  };
  const wordsThere = (words: Words): Words => {
    const { column, flags } = words instanceof LateWords ? words : { column: undefined, flags: undefined };
    const mask = flags ? addressOf(flags.column.values) : 0;
    return { address: addressOf(column?.values), storage: words.storage, mask };
  };
  const inputs = {
    memory,
    sources: sources.map(sourceThere),
    digits: digits.map((digit) => ({ ...digit, words: wordsThere(digit.words) })),
  };
  return areAllThere ? inputs : undefined;
}
