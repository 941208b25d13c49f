import { describeValue } from '../../base/errors.ts';
import { Fault } from '../source/bytes.ts';
import { type Dialect, describeColumn } from './dialect.ts';
import { addIrregularity, type Irregularities, type Irregularity, isMarked, isRemark } from './irregular.ts';
import { afterLine, isCommentAt, moveCell, otherNewline, scanRow, unquote, usedCells } from './tokenize.ts';
import type { TextWindow } from './window.ts';

/** A row that cannot be read. `cause` lets the opener, which knows the whole file, add the advice. */
export class RowFault extends Fault {
  override readonly cause: 'quote' | 'long' | 'cut';

  constructor(cause: RowFault['cause'], offset: number, problem: string, column?: string) {
    super('MALFORMED_FILE', offset, problem, column);
    this.cause = cause;
  }
}

/** The rows that have bounds in a window. */
interface Batch {
  rows: number;
  /** Whether one of them may have a newline inside quotes. */
  mayBeMultiline: boolean;
}

/** Takes the lines that the kernel does not, one at a time. Each becomes a row, is left out, or is refused. */
export class LineTaker {
  readonly #window: TextWindow;
  readonly #dialect: Dialect;
  readonly #irregularities: Irregularities;
  readonly #cells: number[] = [];
  #start = 0;

  constructor(window: TextWindow, dialect: Dialect, irregularities: Irregularities) {
    this.#window = window;
    this.#dialect = dialect;
    this.#irregularities = irregularities;
  }

  /** Returns where the next line starts in the window, or -1 if that holds only a part of this one. */
  take(start: number, batch: Batch): number {
    const { text } = this.#window.views;
    this.#start = start;
    return isCommentAt(text, start, this.#dialect) ? afterLine(text, start) : this.#takeRow(text, start, batch);
  }

  /** Where the cell starts that `scanRow` could not finish. */
  get openCell(): [offset: number, column: string] {
    const start = (this.#cells.at(-1) ?? this.#start - 1) + 1;
    return [this.#window.base + start, describeColumn(this.#dialect, this.#cells.length / 2)];
  }

  #takeRow(text: Uint8Array, start: number, batch: Batch): number {
    const { names, keepBlankRows, newline } = this.#dialect;
    const [cells, columns] = [this.#cells, names.length];
    const next = this.#scan(text, start);
    if (next instanceof RowFault) {
      if (!this.#skipsAsRemark(start, afterLine(text, start), isMarked(this.#window.decode(start, start + 3))))
        this.#refuse(next);
      return afterLine(text, start);
    }
    if (next < 0) return next;
    const [count, used] = [cells.length / 2, usedCells(text, cells)];
    const isRestOfLineEnd = text[start] === otherNewline(this.#dialect) && text[next - 1] !== newline;
    if (used === 0 && !(keepBlankRows && count >= columns && !isRestOfLineEnd)) return next;
    if (count < columns || used > columns) {
      const raw = this.#window.decode(cells[0], cells[1]);
      const first = (unquote(raw, this.#dialect.quote) ?? raw).trim();
      if (this.#skipsAsRemark(start, next, used > columns ? isMarked(first) : isRemark(first, used, this.#dialect)))
        return next;
      const problem = `the row has ${count} ${count === 1 ? 'cell' : 'cells'}, but the table has ${columns}`;
      const place = [
        this.#window.base + start,
        problem,
        describeColumn(this.#dialect, Math.min(count, columns)),
      ] as const;
      const isUnended = this.#window.base + next > this.#dialect.end && text[next - 2] !== otherNewline(this.#dialect);
      if (used > columns || isUnended || this.#dialect.required) {
        this.#refuse(new RowFault(used > columns ? 'long' : 'cut', ...place));
        return next;
      }
      this.#record('short', ...place);
    }
    this.#place(text, Math.min(count, columns), batch);
    return next;
  }

  /** As `scanRow`. A lone CR among LFs ends a row, unless the line that holds it is just one row's worth of cells. */
  #scan(text: Uint8Array, start: number): number | RowFault {
    const dialect = this.#dialect;
    const columns = dialect.names.length;
    let next: number;
    try {
      next = scanRow(text, start, this.#window.length, dialect, this.#cells);
    } catch (error) {
      const { code, offset, message } = error as Fault;
      const place = [this.#window.base + offset, message, this.openCell[1]] as const;
      if (code !== 'MALFORMED_FILE') throw new Fault(code, ...place);
      return new RowFault('quote', ...place);
    }
    if (next < 0 && this.#window.hasLastByte) {
      const [offset, column] = this.openCell;
      return new RowFault('quote', offset, 'a quote opens here and is never closed', column);
    }
    if (next < 0 || columns === 1 || text[next - 1] === dialect.newline || text[start] === otherNewline(dialect))
      return next;
    if (text[next] === dialect.quote) return next;
    const whole: number[] = [];
    const end = scanRow(text, start, this.#window.length, dialect, whole, columns);
    if (end < 0 && !this.#window.hasLastByte) return end;
    if (end <= 0 || whole.length < columns * 2) return next;
    this.#cells.splice(0, Infinity, ...whole);
    return end;
  }

  /** Gives the scanned row bounds. Cells that it lacks are empty, and lie one byte apart like any others. */
  #place(text: Uint8Array, count: number, batch: Batch): void {
    const [{ bounds }, dialect, cells] = [this.#window.views, this.#dialect, this.#cells];
    const slot = batch.rows++ * (dialect.names.length + 1);
    let end = cells[0] - 1;
    bounds[slot] = end;
    for (let column = 0; column < dialect.names.length; column++) {
      if (column > 0 && column < count) text[end] = dialect.delimiter;
      end = column < count ? moveCell(text, cells[column * 2], cells[column * 2 + 1], end + 1, dialect) : end + 1;
      bounds[slot + column + 1] = end;
    }
    this.#window.forgetText();
    batch.mayBeMultiline ||= text.indexOf(dialect.newline, cells[0]) < cells[count * 2 - 1];
  }

  #skipsAsRemark(start: number, end: number, isOne: boolean): boolean {
    if (isOne)
      this.#record('remark', this.#window.base + start, describeValue(this.#window.decode(start, end).trim()), '');
    return isOne;
  }

  #refuse(fault: RowFault): void {
    if (!this.#dialect.required) throw fault;
    this.#record('malformed', fault.offset, fault.message, fault.column);
  }

  #record(kind: Irregularity, offset: number, problem: string, column?: string): void {
    addIrregularity(this.#irregularities, kind, { offset, problem, column, count: 1 });
  }
}
