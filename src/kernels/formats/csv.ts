import type { StringColumn } from '../../columns/column.ts';
import type { Dictionary } from '../../columns/text/dictionary.ts';
import { encodeTexts } from '../../columns/text/wtf8.ts';
import type { DecimalType } from '../../columns/values/decimals.ts';
import { BINARY } from '../csv-binary.generated.ts';
import { type Arena, Region } from '../memory/arena.ts';
import { compileEmbedded } from '../module.ts';
import { residentDictionary } from '../text/stage.ts';
import { type ValueArguments, type ValueJob, valueArguments } from './cell-values.ts';

type Kernel = (...args: number[]) => number;
type FileKernels = Record<
  | 'findRows'
  | 'nextEvenRow'
  | 'nextLoneEnd'
  | 'nextCellLike'
  | 'scratchBytes'
  | 'readValues'
  | 'readTexts'
  | 'measureCells'
  | 'memoBytes'
  | 'recallCodes'
  | 'memoriseCodes'
  | 'hasZero',
  Kernel
>;

/** The bytes that give a CSV text its structure, and the cells in each row. */
export interface CsvSyntax {
  readonly delimiter: number;
  readonly quote: number;
  readonly escape: number;
  readonly comment: readonly number[];
  readonly newline: number;
  readonly columns: number;
}

/** How a cell becomes text, as in a `Dialect`. */
export interface TextRules {
  readonly trim: boolean;
  readonly emptyText: boolean;
  readonly nullValues: readonly string[];
}

export interface CodeMemo {
  /** The batch's codes, resident and without nulls or a dictionary, if every cell is known. */
  recall(rows: number): StringColumn | undefined;
  /** Learns the codes of the batch. False if it cannot hold them. */
  memorise(coded: StringColumn): boolean;
}

const BLOCK_BYTES = 64;
let compiled: WebAssembly.Module | undefined;

export function fileKernels(arena: Arena): FileKernels {
  compiled ??= compileEmbedded(BINARY);
  return arena.heap.link(compiled) as FileKernels;
}

/** A window of CSV text in kernel memory, with room for the bounds of its rows. */
export class CsvScanner {
  readonly arena: Arena;
  readonly kernels: FileKernels;
  /** Addresses: of two words that kernels report in, and of a column's validity bytes. */
  readonly word: number;
  readonly valid: number;
  readonly #syntax: CsvSyntax;
  readonly #maxRows: number;
  readonly #bounds: number;
  readonly #scratch: number;
  readonly #valueArguments: ValueArguments;
  readonly #text: Region;
  #textBytes = 0;
  #views: { text: Uint8Array; bounds: Int32Array; word: Int32Array } | undefined;

  constructor(arena: Arena, syntax: CsvSyntax, maxRows: number) {
    this.arena = arena;
    this.kernels = fileKernels(arena);
    this.word = arena.allocate(8);
    this.valid = arena.allocate(maxRows);
    this.#syntax = syntax;
    this.#maxRows = maxRows;
    this.#bounds = arena.allocate(maxRows * (syntax.columns + 1) * 4 + BLOCK_BYTES);
    this.#scratch = arena.allocate(this.kernels.scratchBytes(syntax.columns));
    this.#valueArguments = valueArguments(arena, this.valid);
    this.#text = new Region(arena);
  }

  /** Room for one column's values in each batch. */
  newValues(): Region {
    const region = new Region(this.arena);
    region.reserve(this.#maxRows * 8);
    return region;
  }

  /** Makes room for a text of this size. The old one is lost. */
  reserve(bytes: number): void {
    // The cells that a short row lacks lie beyond its end.
    this.#text.reserve(bytes + this.#syntax.columns + BLOCK_BYTES);
    this.#textBytes = bytes;
    this.#views = undefined;
  }

  /** Valid until the next allocation on this thread. */
  get views(): { text: Uint8Array; bounds: Int32Array; word: Int32Array } {
    if (!this.#views?.word.length) {
      this.#views = {
        text: this.arena.view(Uint8Array, this.#text.address, this.#textBytes),
        bounds: this.arena.view(Int32Array, this.#bounds, this.#maxRows * (this.#syntax.columns + 1)),
        word: this.arena.view(Int32Array, this.word, 2),
      };
    }
    return this.#views;
  }

  /** The new count of rows. `views.word` then holds the offset of the next one, and whether quotes hold a newline. */
  findRows(from: number, stop: number, length: number, row: number): number {
    const { delimiter, quote, comment, newline, columns } = this.#syntax;
    const text = this.#text.address;
    const { findRows } = this.kernels;
    return findRows(
      text,
      from,
      stop,
      length,
      delimiter,
      quote,
      this.#syntax.escape,
      comment[0] ?? -1,
      newline,
      columns,
      this.#bounds,
      row,
      this.#maxRows,
      this.word,
      this.#scratch,
    );
  }

  /** The first row from `row` on that has several lines, each with as many delimiters as a row. */
  nextEvenRow(row: number, rows: number): number {
    const { delimiter, newline, columns } = this.#syntax;
    return this.kernels.nextEvenRow(this.#text.address, this.#bounds, columns, row, rows, delimiter, newline);
  }

  /** The first row from `row` on that may have a lone CR among LFs, or the reverse. */
  nextLoneEnd(row: number, rows: number): number {
    const { newline, columns } = this.#syntax;
    return this.kernels.nextLoneEnd(this.#text.address, this.#bounds, (columns + 1) * 4, row, rows, newline);
  }

  /** The first row from `row` on whose cell may be this name, which is not empty. */
  nextCellLike(column: number, row: number, rows: number, name: readonly number[]): number {
    const head = name.slice(0, 4).reduce((word, byte, i) => word | (byte << (i * 8)), 0);
    return this.#walk('nextCellLike', column, row, rows, name.length, head);
  }

  /** Leaves `seen` and the cells' evidence in `word`. Returns the first row that it cannot read. */
  readEvidence(column: number, row: number, rows: number, decimal: string, seen = 0): number {
    this.views.word[0] = seen;
    return this.readValues('evidence', column, row, rows, decimal, this.word);
  }

  /** Fills `out` and `valid`. Returns the first row that it cannot read. */
  readValues(
    job: ValueJob,
    column: number,
    row: number,
    rows: number,
    decimal: string,
    out: number,
    exact?: DecimalType,
  ): number {
    return this.#walk('readValues', column, row, rows, ...this.#valueArguments(job, decimal, out, exact));
  }

  /** Reads columns as plain text. Each result is resident until the next call, and its validity is left in `valid`. */
  textReader({ trim, emptyText, nullValues }: TextRules): (column: number, rows: number) => Dictionary {
    const [offsets, pool] = [this.arena.allocate((this.#maxRows + 1) * 4), new Region(this.arena)];
    const nulls = encodeTexts(nullValues);
    const nullText = [
      ...[nulls.offsets, nulls.bytes].map((part) => new Region(this.arena).load(part)),
      nullValues.length,
    ];
    return (column, rows) => {
      const bytes = pool.reserve(
        this.kernels.measureCells(this.#bounds + column * 4, (this.#syntax.columns + 1) * 4, rows),
      );
      this.#walk(
        'readTexts',
        column,
        0,
        rows,
        Number(trim),
        Number(emptyText),
        ...nullText,
        offsets,
        bytes,
        this.valid,
      );
      return residentDictionary(this.arena, { offsets, bytes }, rows);
    };
  }

  /** A memo of one column's codes, as assembly/csv/known.ts describes. Both directions use `valid`. */
  newMemo(column: number): CodeMemo {
    const { arena, kernels } = this;
    const memo = arena.allocate(kernels.memoBytes());
    arena.view(Uint8Array, memo, kernels.memoBytes()).fill(0);
    const codes = this.newValues();
    const run = (kernel: Kernel, rows: number, address: number): number =>
      kernel(
        this.#text.address,
        this.#bounds + column * 4,
        (this.#syntax.columns + 1) * 4,
        rows,
        memo,
        address,
        this.valid,
      );
    return {
      recall: (rows) =>
        run(kernels.recallCodes, rows, codes.address) ? codes.column('string', Int32Array, rows) : undefined,
      memorise: (coded) => run(kernels.memoriseCodes, coded.length, codes.stage(coded)) !== 0,
    };
  }

  /** A copy of `valid`, if any of these rows is null. */
  nulls(rows: number): Uint8Array | undefined {
    return this.kernels.hasZero(this.valid, rows) ? this.arena.view(Uint8Array, this.valid, rows).slice() : undefined;
  }

  /** Runs a kernel down a column from `row`, and returns the row at which it stopped. */
  #walk(kernel: keyof FileKernels, column: number, row: number, rows: number, ...rest: number[]): number {
    const { columns, quote } = this.#syntax;
    const bounds = this.#bounds + column * 4;
    return this.kernels[kernel](this.#text.address, bounds, (columns + 1) * 4, row, rows, quote, ...rest);
  }
}
