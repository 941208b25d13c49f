import { type Column, isFlat, valueColumn, withValues } from './column.ts';
import { take } from './select.ts';
import { toValues } from './to-values.ts';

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

/** As `take`, with `absent` in place of each row that is -1. */
export function takeOr(column: Column, rows: Int32Array, absent: null | undefined): Column {
  if (!rows.includes(-1)) return take(column, rows);
  if (column.length === 0) return valueColumn(new Array(rows.length).fill(absent));
  const taken = take(
    column,
    rows.map((row) => Math.max(row, 0)),
  );
  if (absent === null && isFlat(taken)) {
    const valid = Uint8Array.from(rows, (row, i) => (row < 0 ? 0 : (taken.valid?.[i] ?? 1)));
    return withValues(taken, taken.values, valid);
  }
  return valueColumn(toValues(taken).map((value, i) => (rows[i] < 0 ? absent : value)));
}
