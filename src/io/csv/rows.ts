import { describeValue } from '../../base/errors.ts';
import type { CsvScanner } from '../../kernels/formats/csv.ts';
import type { Origin } from '../../platform/files.ts';
import { Fault } from '../source/bytes.ts';
import { MAX_RECORD_BYTES, type ReadContext } from '../table.ts';
import { parseValue } from '../values/spell-values.ts';
import { type Dialect, describeColumn } from './dialect.ts';
import { DATE, evidenceOf, NUMBER } from './evidence.ts';
import { addIrregularity, type Irregularities } from './irregular.ts';
import { LineTaker } from './lines.ts';
import { trimSpaces, unquote } from './tokenize.ts';
import { TextWindow } from './window.ts';

/** A batch ends with its window, and each costs some JavaScript that a fresh process has yet to compile. */
const WINDOW_BYTES = 1 << 20;
const BATCH_ROWS = 1 << 14;
const BATCH_CELLS = 1 << 17;

/**
 * Walks the rows that start from `from` and before `stop`, a batch at a time. The kernel finds the usual rows, and a
 * `LineTaker` the others.
 */
export class RowReader {
  /** The rows in the current batch, and whether one of them may have a newline inside quotes. */
  rows = 0;
  mayBeMultiline = false;
  readonly dialect: Dialect;
  readonly window: TextWindow;
  readonly scanner: CsvScanner | undefined;
  /** The same, unless a null is spelled as a number or a date, which the kernels would not know. */
  readonly valueScanner: CsvScanner | undefined;
  readonly irregularities: Irregularities = {};
  readonly #lines: LineTaker;
  readonly #stop: number;
  readonly #maxRows: number;
  readonly #windowBytes: number;
  /** The next row's offset in the window. */
  #at = 0;

  /** `isUtf8` says that a survey has checked the encoding already. */
  constructor(origin: Origin, dialect: Dialect, from: number, stop: number, context: ReadContext, isUtf8 = false) {
    const { tuning } = context;
    this.dialect = dialect;
    this.#stop = Math.min(stop, dialect.end);
    this.#maxRows =
      tuning?.batchRows ?? Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / dialect.names.length), stop - from + 1);
    this.#windowBytes = tuning?.windowBytes ?? WINDOW_BYTES;
    this.window = new TextWindow(origin, dialect, this.#maxRows, context, isUtf8);
    this.window.base = from;
    this.#lines = new LineTaker(this.window, dialect, this.irregularities);
    this.scanner = this.window.scanner;
    if (!dialect.nullValues.some((text) => evidenceOf(text) & (NUMBER | DATE))) this.valueScanner = this.scanner;
  }

  close(): void {
    this.window.close();
  }

  /** The offset in the file of the row after this batch. */
  get next(): number {
    return Math.min(this.window.base + this.#at, this.dialect.end);
  }

  /** Moves to the next batch, if there is one. */
  async advance(): Promise<boolean> {
    const { window } = this;
    this.rows = 0;
    this.mayBeMultiline = false;
    while (this.next < this.#stop) {
      const from = this.#at;
      this.#findRows();
      if (this.rows > 0 && this.dialect.required) this.#dropUnfitting(this.dialect.required);
      if (this.rows > 0) return true;
      if (this.#at > from) continue;
      // A window that was read for this very row and does not hold it has to grow.
      const size = from === 0 && window.views.text.length > 0 ? this.#larger() : this.#windowBytes;
      this.#at = 0;
      await window.load(window.base + from, size);
    }
    return false;
  }

  /** The text of a cell, or null if it is empty. */
  cell(row: number, column: number): string | null {
    const { bounds } = this.window.views;
    const { names, quote, trim, emptyText, nullValues } = this.dialect;
    const slot = row * (names.length + 1) + column;
    const [start, end] = [bounds[slot] + 1, bounds[slot + 1]];
    if (start >= end) return null;
    const raw = this.window.decodeCell(start, end);
    const quoted = unquote(raw, quote);
    const value = quoted ?? (trim ? trimSpaces(raw) : raw);
    return nullValues.includes(value) || (value === '' && !(emptyText && quoted === '')) ? null : value;
  }

  /** Where a cell is, for a message. */
  placeOf(row: number, column: number): { offset: number; column: string } {
    const start =
      this.window.views.bounds[row * (this.dialect.names.length + 1) + (this.cell(row, column) ? column : 0)];
    return { offset: this.window.base + start + 1, column: describeColumn(this.dialect, column) };
  }

  #larger(): number {
    const loaded = this.window.views.text.length - 1;
    if (loaded < MAX_RECORD_BYTES) return Math.min(loaded * 4, MAX_RECORD_BYTES);
    const [offset, column] = this.window.length > 0 ? this.#lines.openCell : [this.window.base];
    const problem = `the row is longer than the limit of ${MAX_RECORD_BYTES >> 20} MB. Is a closing quote missing?`;
    throw new Fault('LIMIT_EXCEEDED', offset, problem, column);
  }

  #findRows(): void {
    const { aligned, delimiterTail } = this.dialect;
    const { base, length } = this.window;
    const scanner = aligned || delimiterTail.length > 0 ? undefined : this.scanner;
    const stop = Math.min(length, this.#stop - base);
    while (this.#at < stop && this.rows < this.#maxRows) {
      if (scanner) {
        this.rows = scanner.findRows(this.#at, stop, length, this.rows);
        const [next, quotedNewlines] = scanner.views.word;
        this.#at = next;
        this.mayBeMultiline ||= quotedNewlines !== 0;
        if (next >= stop || this.rows === this.#maxRows) return;
      }
      const next = this.#lines.take(this.#at, this);
      if (next < 0) return;
      this.#at = next;
    }
  }

  #dropUnfitting(required: NonNullable<Dialect['required']>): void {
    if (required.length === 0) return;
    const [{ bounds }, stride] = [this.window.views, this.dialect.names.length + 1];
    let kept = 0;
    for (let row = 0; row < this.rows; row++) {
      const unfit = required.find(([column, readings]) => {
        const cell = this.cell(row, column);
        return cell !== null && readings.every((reading) => parseValue(cell, reading) === undefined);
      });
      if (unfit) {
        const problem = `${describeValue(this.cell(row, unfit[0]))} is not a valid ${unfit[1][0].type}`;
        addIrregularity(this.irregularities, 'malformed', { ...this.placeOf(row, unfit[0]), problem, count: 1 });
      } else bounds.copyWithin(kept++ * stride, row * stride, (row + 1) * stride);
    }
    this.rows = kept;
  }
}
