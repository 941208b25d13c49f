// Looks through a survey's batch for rows that fit the table and yet may be misread. The first of each kind is recorded.
import { describeValue } from '../../base/errors.ts';
import type { Dialect } from './dialect.ts';
import { evidenceOf, TEXT } from './evidence.ts';
import type { RowReader } from './rows.ts';

/** Finds a cell whose quotes seem to have swallowed rows. */
export function findSwallowedRows(reader: RowReader): void {
  const { dialect, window, scanner, rows, irregularities } = reader;
  if (!reader.mayBeMultiline || irregularities.swallowing) return;
  const { names, newline } = dialect;
  const { bounds } = window.views;
  for (let row = 0; row < rows; row++) {
    row = scanner?.nextEvenRow(row, rows) ?? row;
    const slot = row * (names.length + 1);
    if (row === rows || !swallowsRows(window.decode(bounds[slot] + 1, bounds[slot + names.length]), dialect)) continue;
    const column = names.findIndex((_, i) => reader.cell(row, i)?.includes(String.fromCharCode(newline)));
    if (column < 0) continue;
    const problem = `the quoted cell ${describeValue(reader.cell(row, column))} takes in lines that look like rows`;
    irregularities.swallowing = { ...reader.placeOf(row, column), problem, count: 1 };
    return;
  }
}

/**
 * Whether the lines of one row would each be a row if quotes meant nothing, as when two stray quotes pair up. Any
 * separator but a tab is common in prose, so with those some column must also hold a value on every line.
 */
function swallowsRows(row: string, { delimiter, newline, names }: Dialect): boolean {
  const separator = String.fromCharCode(delimiter);
  const lines = row.split(String.fromCharCode(newline)).map((line) => line.split(separator));
  if (lines.length < 2 || names.length < 2 || lines.some((cells) => cells.length !== names.length)) return false;
  return separator === '\t' || names.some((_, i) => lines.every((cells) => (evidenceOf(cells[i]) || TEXT) !== TEXT));
}
