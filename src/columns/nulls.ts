import { type Column, isFlat } from './column.ts';

/** A byte per row: 1 where none of the columns is null. Undefined when that is known of every row. */
export function validityOf(columns: readonly Column[]): Uint8Array | undefined {
  let all: Uint8Array | undefined;
  for (const column of columns) {
    const valid = ownValidity(column);
    if (!valid) continue;
    const both = all && new Uint8Array(valid.length);
    if (both && all) for (let i = 0; i < both.length; i++) both[i] = all[i] & valid[i];
    all = both ?? valid;
  }
  return all;
}

function ownValidity(column: Column): Uint8Array | undefined {
  if (isFlat(column)) return column.valid;
  if (column.kind !== 'value' || !column.values.some((value) => value == null)) return undefined;
  return Uint8Array.from(column.values, (value) => Number(value != null));
}
