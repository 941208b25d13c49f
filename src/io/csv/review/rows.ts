// Doubts about the rows of one file: those that were left out or filled up, and those that may not be data.
import { describeValue } from '../../../base/errors.ts';
import type { CsvReadOptions } from '../../options.ts';
import { readBytes } from '../../source/bytes.ts';
import { type Doubt, DROP_ADVICE, droppedRows } from '../../warnings.ts';
import type { CsvFile } from '../file.ts';
import { isMarked, type Occurrence } from '../irregular.ts';
import { lastLines } from '../layout/footer.ts';
import { kindOf, type SampleRow, sampleRows } from '../layout/sample.ts';
import { FOOTER_LINES, footerAdvice, literal } from './advice.ts';

const TOTAL =
  /^(?:(?:grand |sub-?|overall )?totals?|sum|summe|gesamt(?:summe|ergebnis)?|total(?:e| général| general)|totaal|summa|razem|итого|всего|合計|合计|总计)\s*:?$/i;
/** Labels that other rows may have too, so the numbers must add up as well. */
const MAYBE_TOTAL = /^$|^all\b|\btotal\b/i;

const andOthers = ({ count }: Occurrence, what: string): string =>
  count > 1 ? `, as ${count === 2 ? 'was' : 'were'} ${count - 1} more ${what}${count === 2 ? '' : 's'}` : '';

export async function doubtsOfRows(file: CsvFile, options: CsvReadOptions): Promise<Doubt[]> {
  const { short, remark, malformed, swallowing, joined } = file.irregularities;
  const doubts: Doubt[] = [...file.doubts];
  if (malformed) doubts.push(droppedRows(malformed.count, malformed));
  if (remark) {
    const problem = `${remark.problem} is not a row, and was left out${andOthers(remark, 'line')}`;
    doubts.push({
      ...remark,
      code: 'ROWS_DROPPED',
      problem: `${problem}. ${await remarkAdvice(file, remark, options)}`,
    });
  }
  if (short) {
    const problem = `${short.problem}, and was filled up with nulls${andOthers(short, 'row')}`;
    doubts.push({ ...short, code: 'SUSPECT_ROW', problem: `${problem}. Otherwise ${DROP_ADVICE}` });
  }
  if (swallowing) {
    const advice = `Pass quote: '' if this file quotes nothing, or quote: '"' if the cell is right`;
    if (options.quote === undefined)
      doubts.push({ ...swallowing, code: 'SUSPECT_ROW', problem: `${swallowing.problem}. ${advice}` });
  }
  if (joined) {
    const advice = 'Quote the cell if it is text, or make the line end like the others if it ends a row';
    doubts.push({ ...joined, code: 'SUSPECT_ROW', problem: `${joined.problem}. ${advice}` });
  }
  const footer = options.skipFooter === undefined ? await footerRow(file, options) : undefined;
  return footer ? [...doubts, footer] : doubts;
}

async function remarkAdvice(file: CsvFile, { offset, count }: Occurrence, options: CsvReadOptions): Promise<string> {
  const start = new TextDecoder().decode(await readBytes(file.origin, offset, offset + 2));
  const mark = /^(?:#|\/\/|--)/.exec(start)?.[0];
  if (mark && options.comment === undefined) return `Pass comment: ${literal(mark)} to leave out such lines`;
  const footer = await footerAdvice(file.origin, file, offset, options, FOOTER_LINES);
  const lines = await lastLines(file.origin, offset, file.dialect.end, FOOTER_LINES);
  if (footer && lines.filter(({ bytes }) => bytes.length > 0).length === count)
    return `Pass ${footer} to leave out the footer`;
  return 'If it is a row, give it all its separators';
}

/** The first of the last rows that is one of totals, or a remark that a spreadsheet has padded to the table's width. */
async function footerRow(file: CsvFile, options: CsvReadOptions): Promise<Doubt | undefined> {
  const { origin, dialect, body, start } = file;
  const lines = await lastLines(origin, start, dialect.end, FOOTER_LINES);
  const rows = lines.flatMap(({ offset, bytes }) => {
    const text = new Uint8Array(bytes.length + 1).fill(dialect.newline);
    text.set(bytes);
    const [row] = sampleRows(text, 0, true, dialect);
    return row && !row.fault && row.cells.length >= dialect.names.length ? { ...row, from: offset } : [];
  });
  const labelOf = ({ cells }: SampleRow): string => cells.find((cell) => cell !== '') ?? '';
  const isPadded = (row: SampleRow): boolean =>
    row.used === 1 && dialect.names.length > 1 && (isMarked(row.cells[0]) || /^(?:source|notes?):/i.test(row.cells[0]));
  const isTotal = (row: SampleRow): boolean => {
    const above = body.filter(({ from }) => from < row.from);
    if (!row.cells.some((cell) => kindOf(cell) === 'value')) return false;
    // A label that other rows have too is a category.
    const label = kindOf(row.cells[0]) === 'value' || kindOf(labelOf(row)) === 'value' ? row.cells[0] : labelOf(row);
    if ([...above, ...rows].some((other) => other.from !== row.from && other.cells[row.cells.indexOf(label)] === label))
      return false;
    return TOTAL.test(label) || (MAYBE_TOTAL.test(label) && above.length > 1 && addsUp(above, row));
  };
  const last = rows.findLastIndex((row) => !isPadded(row));
  const total = last >= 0 && isTotal(rows[last]) ? rows[last] : undefined;
  const row = total ?? rows[last + 1];
  const advice = row && (await footerAdvice(origin, file, row.from, options, FOOTER_LINES));
  if (!advice) return undefined;
  const problem = `${describeValue(row.cells.join(' ').trim())} was read as a row, but seems to be ${total ? 'a total' : 'a footer'}`;
  return {
    code: 'SUSPECT_ROW',
    offset: row.from,
    column: '',
    problem: `${problem}. Pass ${advice} if so, or skipFooter: 0 if not`,
  };
}

/** Whether every number of a row is the sum of those above it. */
function addsUp(above: readonly SampleRow[], { cells }: SampleRow): boolean {
  return cells.every((cell, column) => {
    if (kindOf(cell) !== 'value') return true;
    const sum = above.reduce((total, row) => total + Number(row.cells[column] || 0), 0);
    return sum !== 0 && Math.abs(sum - Number(cell)) <= Math.abs(sum) * 1e-9;
  });
}
