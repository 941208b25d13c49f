import type { Reading } from '../values/spell-values.ts';
import type { Syntax } from './tokenize.ts';

/** All that it takes to turn a file's bytes into rows of cells. It is plain data. */
export interface Dialect extends Syntax {
  /** One for each cell of a row. */
  readonly names: readonly string[];
  /** The offset after the last row. */
  readonly end: number;
  readonly trim: boolean;
  /** Whether "" is empty text. Otherwise it is null, as an empty cell is. */
  readonly emptyText: boolean;
  readonly keepBlankRows: boolean;
  readonly nullValues: readonly string[];
  /** What the first column holds, which tells a short row from a remark. */
  readonly firstColumn: 'values' | 'words' | 'phrases';
  /** Present if malformed rows are left out. A row is one, too, if no reading of a column here suits its cell. */
  readonly required?: readonly (readonly [column: number, readings: readonly Reading[]])[];
}

/** For a message. The column may be beyond the last. */
export function describeColumn({ names }: Dialect, column: number): string {
  return column < names.length ? `column ${column + 1} (${names[column]})` : `column ${column + 1}`;
}
