// A sheet is spelled as CSV, so that its title, header, totals and options are those of any other table.

import { files } from '#files';
import { describeValue } from '../../base/errors.ts';
import { isDate } from '../../base/realms.ts';
import { DAY_MILLIS } from '../../columns/data-types.ts';
import type { Chunks, Origin } from '../../platform/files.ts';
import { open as openCsv } from '../csv/index.ts';
import { sniff } from '../csv/layout/sniff.ts';
import type { CsvReadOptions, XlsxReadOptions } from '../options.ts';
import { positionOf, shareThread } from '../source/bytes.ts';
import type { OpenHost, Table } from '../table.ts';
import { isSpreadsheetError } from '../values/spell-values.ts';
import { type Cell, cellsOfSheet } from './workbook.ts';

export { read } from '../csv/index.ts';

const CHUNK_ROWS = 4096;
const MARK = '\ufeff';
const MARK_BYTES = 3;

export async function open(
  origins: readonly Origin[],
  { sheet = 1, ...given }: XlsxReadOptions,
  host: OpenHost,
): Promise<Table> {
  const options: CsvReadOptions = { ...given, sep: ',', quote: '"', escape: '', trim: given.trim ?? false };
  const texts: Origin[] = [];
  const isText = new Map<string, boolean>();
  let hasFractions = false;
  for (const origin of origins) {
    const rows = await cellsOfSheet(origin, sheet, host.signal);
    if (given.comment) shortenComments(rows, given.comment);
    clearErrors(rows, origin, host);
    const text = await files.spool(origin.name, asCsv(rows));
    texts.push(text);
    hasFractions ||= rows.some((row) => row.some((cell) => typeof cell === 'number' && !Number.isInteger(cell)));
    for (const [name, holdsText] of await textColumnsOf(rows, text, options))
      isText.set(name, holdsText && isText.get(name) !== false);
  }
  // What the workbook holds as text stays text, unless an option or the query says how to read it.
  const mayBeRead = given.dateFormat ?? given.timestampFormat ?? given.dateOrder ?? given.decimal;
  const pins = [...isText].filter(([name, is]) => is && !mayBeRead && !host.hints?.numeric.includes(name));
  const schema = { ...Object.fromEntries(pins.map(([name]) => [name, 'string'] as const)), ...given.schema };
  return openCsv(texts, { ...options, schema, decimal: hasFractions ? '.' : given.decimal }, host);
}

/** Leaves only the mark of each comment, which might otherwise be spelled in quotes. */
function shortenComments(rows: Cell[][], mark: string): void {
  for (const [line, [first]] of rows.entries())
    if (typeof first === 'string' && first.startsWith(mark)) rows[line] = [mark];
}

function clearErrors(rows: Cell[][], origin: Origin, host: OpenHost): void {
  let [first, count] = ['', 0];
  for (const [line, row] of rows.entries()) {
    for (let column = 0; column < row.length; column++) {
      const cell = row[column];
      if (typeof cell !== 'string' || !isSpreadsheetError(cell)) continue;
      if (count++ === 0) first = `line ${line + 1}, column ${column + 1}: ${describeValue(cell)}`;
      row[column] = null;
    }
  }
  const others = count > 1 ? `, as were ${count - 1} more` : '';
  const message = `${origin.name}, ${first} is a formula that failed, and was read as null${others}. Mend it in the workbook`;
  if (count > 0) host.warn?.({ code: 'SUSPECT_VALUE', message });
}

async function* asCsv(rows: readonly Cell[][]): Chunks {
  const encoder = new TextEncoder();
  yield encoder.encode(MARK);
  for (let start = 0; start < rows.length; start += CHUNK_ROWS) {
    await shareThread();
    yield encoder.encode(
      rows.slice(start, start + CHUNK_ROWS).reduce((text, row) => `${text}${row.map(spell).join()}\n`, ''),
    );
  }
}

function spell(cell: Cell): string {
  if (typeof cell === 'string') return /[",\r\n]|^\s/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
  // With its exponent, a double beyond the safe integers is not taken for a bigint.
  if (typeof cell === 'number') return Math.abs(cell) > Number.MAX_SAFE_INTEGER ? cell.toExponential() : String(cell);
  if (!isDate(cell)) return cell === null ? '' : String(cell);
  // The library rounds a fraction of a day down, so a whole second may come a millisecond early.
  const date = new Date(cell.getTime() + Number(cell.getUTCMilliseconds() === 999));
  const text = date.toJSON() ?? '';
  // A time of day is held as a time on the day before the first.
  if (date.getUTCFullYear() === 1899) return text.slice(11, date.getUTCMilliseconds() ? -1 : 19);
  return text.slice(0, date.getTime() % DAY_MILLIS === 0 ? 10 : -1);
}

/** For each column, whether all its cells below the header are text. */
async function textColumnsOf(rows: readonly Cell[][], origin: Origin, options: CsvReadOptions) {
  const head = await sniff({ origin, start: MARK_BYTES }, options);
  if (!head) return [];
  const { line } = await positionOf(origin, head.start);
  let first = 0;
  for (let lines = 1; lines < line && first < rows.length; first++)
    lines += rows[first].join().split(/\r\n?|\n/).length;
  const body = rows.slice(first);
  return head.dialect.names.flatMap((name, column) => {
    const kinds = new Set(body.map((row) => typeof (row[column] ?? undefined)));
    kinds.delete('undefined');
    return kinds.size > 0 ? [[name, kinds.size === 1 && kinds.has('string')] as const] : [];
  });
}
