// The options that get past an error. Each is spelled as it is to be passed, and cli/advice.ts turns it into flags.
import type { DataType } from '../../../columns/schema.ts';
import type { Origin } from '../../../platform/files.ts';
import type { CsvReadOptions } from '../../options.ts';
import { DROP_ADVICE } from '../../warnings.ts';
import type { Dialect } from '../dialect.ts';
import { lastLines } from '../layout/footer.ts';
import type { Head } from '../layout/head.ts';
import type { RowFault } from '../lines.ts';

/** A footer is looked for among this many last lines. */
export const FOOTER_LINES = 12;
/** A cell that is longer is not repeated in advice. */
const MOST_QUOTED = 40;

export const literal = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;

export function schemaAdvice(name: string, type: string): string {
  return `schema: { ${/^[a-z_]\w*$/i.test(name) ? name : literal(name)}: '${type}' }`;
}

/** Undefined if the cells cannot be spelled on a line. */
export function nullAdvice(cells: readonly string[], { nullValues }: Dialect): string | undefined {
  if (cells.some((cell) => cell.length > MOST_QUOTED || /\p{Cc}/u.test(cell))) return undefined;
  const all = [...nullValues, ...cells].map(literal);
  return `nullValue: ${all.length === 1 ? all[0] : `[${all.join(', ')}]`}`;
}

/** The pattern of a date that no reader would guess, because it could be a number. */
export function compactDateFormat(cell: string): string | undefined {
  const [, clock] = /^(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])(\d{6})?$/.exec(cell.trim()) ?? [null, null];
  if (clock === null) return undefined;
  return clock ? "timestampFormat: 'yyyyMMddHHmmss'" : "dateFormat: 'yyyyMMdd'";
}

/** For a cell that does not fit the type that `schema` gives its column. */
export function adviceForCell(cell: string, type: DataType, dialect: Dialect): string {
  const format = type === 'date' || type === 'timestamp' ? compactDateFormat(cell) : undefined;
  if (format) return `Pass ${format}`;
  const asNull = /\p{Nd}/u.test(cell) ? undefined : nullAdvice([cell], dialect);
  return asNull ? `Pass ${asNull} if it means null, or ${DROP_ADVICE}` : `Mend it, or ${DROP_ADVICE}`;
}

/** The `skipFooter` that leaves out the line at `offset` and all below it, if it is among the last `most`. */
export async function footerAdvice(origin: Origin, head: Head, offset: number, options: CsvReadOptions, most: number) {
  const lines = await lastLines(origin, head.start, origin.size, most + (options.skipFooter ?? 0));
  const index = lines.findLastIndex((line) => line.offset <= offset);
  // A footer needs a row above it.
  return index < 0 || lines[index].offset <= head.start ? undefined : `skipFooter: ${lines.length - index}`;
}

export async function adviceForRow(fault: RowFault, head: Head, origin: Origin, options: CsvReadOptions) {
  if (fault.cause === 'quote')
    return `Double a quote that is text, or pass quote: '' if this file quotes nothing, or ${DROP_ADVICE}`;
  const footer = await footerAdvice(origin, head, fault.offset, options, 1);
  if (fault.cause === 'cut') {
    return `It has no line end, so the file may be cut short. If not, ${footer ? `pass ${footer}` : DROP_ADVICE}`;
  }
  if (head.advice) return `Pass ${head.advice}`;
  return `Quote a cell that holds the separator, or ${DROP_ADVICE}`;
}
