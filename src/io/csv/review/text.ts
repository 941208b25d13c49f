// Why a column that is nearly one of numbers or dates was read as text, and what would give it that type.
import { describeValue } from '../../../base/errors.ts';
import type { DataType } from '../../../columns/schema.ts';
import type { CsvReadOptions } from '../../options.ts';
import { positionOf, readBytes, startsWith } from '../../source/bytes.ts';
import type { OpenHost } from '../../table.ts';
import { isSpreadsheetError, parseValue } from '../../values/spell-values.ts';
import * as E from '../evidence.ts';
import type { CsvFile } from '../file.ts';
import { isMarked } from '../irregular.ts';
import { type Line, lastLines } from '../layout/footer.ts';
import { kindOf } from '../layout/sample.ts';
import { FOOTER_LINES, footerAdvice, literal, nullAdvice, schemaAdvice } from './advice.ts';
import { cellsWith, type Found, firstOf } from './cells.ts';
import type { ColumnFacts, Finding } from './index.ts';

/** More different texts than this among numbers are not ways of saying "no value". */
const MOST_MARKERS = 4;
const MOST_ODD_CELLS = 2000;
/** Up to this share of odd cells, a column is one of numbers whatever they are. */
const RARE = 0.05;
/** A second table is looked for among this many last lines. */
const MOST_TABLE_LINES = 100_000;

/** A column with such a cell is one of codes, and rightly text. */
const CODE = /^[-+]?0\d|^\+?\d{12}/;

/** A word or two without digits, or a number with a sign such as < before it. */
const MARKER = /^(?:[^\d\s]{1,16}(?: [^\d\s]{1,16})?|[^\w\s].{1,16})$/;

export interface Explanation extends Finding {
  /** Whether the column is so nearly one of values that the user should hear of it at once. */
  readonly isSurprise: boolean;
}

export async function explainText(
  files: readonly CsvFile[],
  { name, evidence }: ColumnFacts,
  options: CsvReadOptions,
  host: OpenHost,
): Promise<Explanation | undefined> {
  if (!E.isText(evidence)) return explainConflict(files, name, evidence, host);
  const sample = sampleOf(files, name);
  const kinds = sample.map((cell) => (/\d/.test(cell) ? E.amountEvidence(cell) : E.TEXT));
  const count = (kind: number): number => kinds.filter((bits) => bits & kind).length;
  const kind = count(E.DATE) > count(E.NUMBER) ? E.DATE : E.NUMBER;
  const isNearly = sample.length > 0 ? count(kind) > 0 || /^\W?\d/.test(sample[0]) : evidence & (E.NUMBER | E.DATE);
  if (!isNearly) return undefined;

  const odd = E.TEXT | E.BOOLEAN | (kind === E.DATE ? E.NUMBER : E.DATE);
  const texts = new Set<string>();
  let [first, row, seen]: [Found?, (string | null)[]?, number?] = [];
  for await (const cell of cellsWith(files, name, odd, host)) {
    if (!first) [first, row] = [cell, cell.row()];
    seen = (seen ?? 0) + 1;
    if (texts.add(cell.text).size > MOST_MARKERS || seen > MOST_ODD_CELLS) break;
  }
  if (!first || !row) return undefined;

  const share = sample.filter((cell) => E.evidenceOf(cell) & odd).length / sample.length;
  const areMarkers = texts.size <= MOST_MARKERS && [...texts].every((text) => MARKER.test(text.trim()));
  const isCode = CODE.test(first.text.trim());
  const layout = share <= 0.5 && !isCode ? await layoutAdvice(first, row, options) : undefined;
  const isAmong = count(kind) > 1 || isSpreadsheetError(first.text.trim());
  const isSurprise = layout !== undefined || (!isCode && isAmong && share <= (areMarkers ? 0.5 : RARE));
  const [type, values] = kind === E.DATE ? ['timestamp', 'dates'] : ['double', 'numbers'];
  const asType = schemaAdvice(name, kind === E.DATE && count(E.TIME) === 0 ? 'date' : type);
  const isReadable = (text: string): boolean =>
    parseValue(text, { type: type as DataType, decimal: '.', dateOrder: 'dmy' }) !== undefined ||
    !!(E.amountEvidence(text) & kind);
  const asNull =
    !layout &&
    areMarkers &&
    [...texts].every((text) => !/\p{Nd}/u.test(text)) &&
    nullAdvice([...texts], first.file.dialect);
  let advice = `Pass ${asType} and mode: 'dropMalformed' to leave such rows out`;
  if (layout?.advice) advice = layout.advice;
  else if ([...texts].every(isReadable)) advice = `Pass ${asType} to read it as ${values}`;
  else if (asNull) advice = `Pass ${asNull} if that means null`;
  else if (sample.length > 0 && count(kind) === 0)
    advice = 'Take the number out of it with regexp_extract, and cast that';
  const problem = `${describeValue(first.text)} made this column text, and not ${values}. ${advice}`;
  return {
    ...first,
    code: layout ? 'SUSPECT_LAYOUT' : 'SUSPECT_VALUE',
    problem: (layout?.problem ?? '') + problem,
    isSurprise,
  };
}

/** The column's first cells that are not null. */
export function sampleOf(files: readonly CsvFile[], name: string): string[] {
  for (const { dialect, body } of files) {
    const column = dialect.names.indexOf(name);
    const cells = body.flatMap(({ cells }) => (cells.length >= dialect.names.length ? (cells[column] ?? []) : []));
    const present = cells.filter((cell) => kindOf(cell) !== 'empty' && !dialect.nullValues.includes(cell));
    if (present.length > 0) return present;
  }
  return [];
}

/** The advice for an odd cell whose whole row is odd: a comment, a row of units, a second header or a footer. */
async function layoutAdvice({ file, rowOffset }: Found, row: readonly (string | null)[], options: CsvReadOptions) {
  const { origin, dialect, body, start } = file;
  const cells = row.map((cell) => cell?.trim() ?? '');
  if (cells.length < 2 || cells.some((cell) => kindOf(cell) === 'value')) return undefined;
  // A comment is known by the very start of its line, so one in quotes needs other advice.
  const isComment = /^#[\s#!]/.test(cells[0]) && startsWith(await readBytes(origin, rowOffset, rowOffset + 1), '#');
  if (isComment) return { advice: `Pass comment: ${literal('#')} if its line is a comment` };
  const [above, index] = [body.filter(({ from }) => from < rowOffset), body.findIndex(({ to }) => to > rowOffset)];
  const hasColumn = (column: number, test: (cell: string) => boolean): boolean =>
    body.some((other, i) => i !== index && test(other.cells[column] ?? ''));
  // A row of data would have a label like those of the others, and not a blank or a unit.
  const isLikeOthers = cells.some((cell, i) => cell !== '' && hasColumn(i, (other) => other === cell) && i === 0);
  if (index === 0 && !isLikeOthers && !cells.some(isSpreadsheetError)) {
    const [from, to] = await Promise.all([start, body[1]?.from ?? body[0].to].map((at) => positionOf(origin, at)));
    const lines = (options.skipAfterHeader ?? 0) + to.line - from.line;
    return { advice: `Pass skipAfterHeader: ${lines} if its line holds units or more of the header` };
  }
  const named = cells.filter((cell, i) => cell === dialect.names[i]).length;
  if (named === cells.length) return { problem: 'the header is repeated here, and ' };
  const isApart = index > 0 ? body[index].afterBlank && !above.at(-1)?.afterBlank : await followsBlank(file, rowOffset);
  if (!isApart && !(isMarked(cells[0]) && (await endsValues(file, rowOffset)))) return undefined;
  const footer = await footerAdvice(origin, file, rowOffset, options, MOST_TABLE_LINES);
  if (!footer) return { problem: 'a second table seems to start here, and ' };
  return { problem: 'a second table or a footer seems to start here, and ', advice: `Pass ${footer} to stop above it` };
}

/** Whether only a few lines are left from `offset` on, and none has a number or a date. */
async function endsValues({ origin, dialect }: CsvFile, offset: number): Promise<boolean> {
  const lines = await lastLines(origin, offset, dialect.end, FOOTER_LINES);
  const cellsOf = ({ bytes }: Line) =>
    new TextDecoder().decode(bytes).replaceAll('"', '').split(String.fromCharCode(dialect.delimiter));
  return lines[0]?.offset === offset && lines.flatMap(cellsOf).every((cell) => kindOf(cell.trim()) !== 'value');
}

async function followsBlank({ origin, start }: CsvFile, offset: number): Promise<boolean> {
  const lines = await lastLines(origin, start, offset + 1, 2);
  return lines.length === 2 && lines[0].bytes.length === 0;
}

/** Cells that are each a number or a date, but that no one way of reading suits. */
async function explainConflict(files: readonly CsvFile[], name: string, evidence: number, host: OpenHost) {
  const conflicts = [
    [E.POINT, E.COMMA, 'have different decimal marks'],
    [E.DAY_FIRST, E.MONTH_FIRST, 'put the day and the month in different orders'],
    [E.WIDE, E.FRACTION | E.POINT_OR_GROUP | E.COMMA_OR_GROUP, 'fit no one type of number exactly'],
  ] as const;
  const conflict = conflicts.find(([a, b]) => evidence & a && evidence & b);
  if (!conflict) return undefined;
  const [a, b] = await Promise.all([0, 1].map((i) => firstOf(cellsWith(files, name, conflict[i] as number, host))));
  if (!a || !b) return undefined;
  const [earlier, later] = a.file === b.file && b.offset < a.offset ? [b, a] : [a, b];
  const advice =
    conflict[0] === E.WIDE
      ? `Pass ${schemaAdvice(name, 'double')} to round them`
      : `Mend one, or pass ${schemaAdvice(name, 'string')} if it is text`;
  const problem = `${describeValue(later.text)} and ${describeValue(earlier.text)} ${conflict[2]}, which made this column text. ${advice}`;
  return { ...later, code: 'SUSPECT_VALUE', problem, isSurprise: true } satisfies Explanation;
}
