// Looks through a survey's batch for rows that fit the table and yet may be misread. The first of each kind is recorded.
import { describeValue } from '../../base/errors.ts';
import { type Dialect, describeColumn } from './dialect.ts';
import { evidenceOf, isText, kindsIn, TEXT } from './evidence.ts';
import { kindOf } from './layout/sample.ts';
import type { RowReader } from './rows.ts';
import { bytesOf, otherNewline, unquote } from './tokenize.ts';

/** `evidence` is that of each column, this batch included. A column of values spares most of the search. */
export function findSuspects(reader: RowReader, evidence: readonly number[]): void {
  const holdsValues = (column: number): boolean => kindsIn(evidence[column]) !== 0 && !isText(evidence[column]);
  const { names } = reader.dialect;
  if (names.length < 2) return;
  findSwallowedRows(reader);
  const edges = [0, names.length - 1].filter((column) => !holdsValues(column));
  findJoinedLines(reader, edges);
  if (!names.some((name, column) => holdsValues(column) && isGivenWord(name))) findRepeatedHeader(reader);
}

/** A name such as `_c3` or `price_2` may have been made up, and be spelled otherwise in the file. */
const MADE_UP = /_c?\d+$/;
const isGiven = (name: string): boolean => !MADE_UP.test(name);
const isGivenWord = (name: string): boolean => isGiven(name) && kindOf(name) === 'name';

/** Finds a lone CR in a first or last cell, where it may as well part a row from a line of one cell. */
function findJoinedLines(reader: RowReader, columns: readonly number[]): void {
  const { dialect, window, scanner, rows, irregularities } = reader;
  if (irregularities.joined || columns.length === 0) return;
  const lineEnd = String.fromCharCode(otherNewline(dialect));
  const isJoined = (row: number, column: number): boolean => {
    const cell = reader.cell(row, column);
    if (!cell?.includes(lineEnd) || evidenceOf(cell) !== TEXT) return false;
    const { bounds } = window.views;
    const slot = row * (dialect.names.length + 1) + column;
    return unquote(window.decode(bounds[slot] + 1, bounds[slot + 1]), dialect.quote) === undefined;
  };
  for (let row = 0; row < rows; row++) {
    row = scanner?.nextLoneEnd(row, rows) ?? row;
    const column = row < rows ? columns.find((each) => isJoined(row, each)) : undefined;
    if (column === undefined) continue;
    const problem = `the line end in ${describeValue(reader.cell(row, column))} is unlike the file's others, and was read as text`;
    const { offset } = reader.placeOf(row, 0);
    irregularities.joined = { offset, column: describeColumn(dialect, column), problem, count: 1 };
    return;
  }
}

/** Finds a row that has the names of the columns, as files have that were joined end to end. */
function findRepeatedHeader(reader: RowReader): void {
  const { dialect, scanner, rows, irregularities } = reader;
  // The first cell may have a byte-order mark, so the search goes by the last.
  const given = dialect.names.findLastIndex(isGiven);
  const column = given < 0 ? dialect.names.length - 1 : given;
  if (irregularities.header) return;
  const sought = bytesOf(dialect.names[column].replaceAll('"', '""'));
  for (let row = 0; row < rows; row++) {
    row = scanner?.nextCellLike(column, row, rows, sought) ?? row;
    const isHeader = (name: string, i: number): boolean => {
      const cell = reader.cell(row, i)?.trim() ?? '';
      return name === cell || name.replace(MADE_UP, '') === cell;
    };
    if (row === rows || !dialect.names.every(isHeader)) continue;
    const problem = 'the header is repeated here, and was read as a row';
    irregularities.header = { offset: reader.placeOf(row, 0).offset, column: '', problem, count: 1 };
    return;
  }
}

/** Finds a cell whose quotes seem to have swallowed rows. */
function findSwallowedRows(reader: RowReader): void {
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
  if (lines.length < 2 || lines.some((cells) => cells.length !== names.length)) return false;
  return separator === '\t' || names.some((_, i) => lines.every((cells) => (evidenceOf(cells[i]) || TEXT) !== TEXT));
}
