import { CsvScanner } from '../../kernels/formats/csv.ts';
import { Arena } from '../../kernels/memory/arena.ts';
import { whyNoCompiling } from '../../kernels/module.ts';
import type { Handle, Origin } from '../../platform/files.ts';
import { openOrigin } from '../source/bytes.ts';
import { checkUtf8 } from '../source/encoding.ts';
import type { ReadContext } from '../table.ts';
import type { Dialect } from './dialect.ts';

/** A slice at least this long would keep the whole window's string alive. */
const SLICE_LENGTH = 13;
/** Decoding the whole window pays once this many of its cells have been asked for. */
const FEW_CELLS = 64;

/**
 * A stretch of a file, and room for the bounds of its cells as assembly/csv/rows.ts describes them. Both are in kernel
 * memory if there are kernels. The file's last line is given a newline if it has none.
 */
export class TextWindow {
  readonly scanner: CsvScanner | undefined;
  /** Its offset in the file, and its length up to its last newline. */
  base = 0;
  length = 0;
  readonly #dialect: Dialect;
  readonly #isUtf8: boolean;
  readonly #arena: Arena;
  readonly #handle: Handle;
  readonly #decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  readonly #plain = { text: new Uint8Array(0), bounds: new Int32Array(0) };
  /** The window as a string if it is ASCII, or false if it is not. */
  #ascii: string | false | undefined;
  #cellsDecoded = 0;

  /** Unless the file `isUtf8` for certain, each load checks that. */
  constructor(origin: Origin, dialect: Dialect, maxRows: number, { budget, kernels }: ReadContext, isUtf8: boolean) {
    const columns = dialect.names.length;
    this.#dialect = dialect;
    this.#isUtf8 = isUtf8;
    this.#arena = new Arena(budget);
    this.#handle = openOrigin(origin);
    try {
      if (kernels && !whyNoCompiling()) this.scanner = new CsvScanner(this.#arena, { ...dialect, columns }, maxRows);
      else this.#plain.bounds = new Int32Array(maxRows * (columns + 1));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  close(): void {
    this.#arena.release();
    this.#handle.close();
  }

  /** Valid until the next allocation on this thread. */
  get views(): { text: Uint8Array; bounds: Int32Array } {
    return this.scanner?.views ?? this.#plain;
  }

  get hasLastByte(): boolean {
    return this.base + this.views.text.length - 1 >= this.#dialect.end;
  }

  async load(base: number, size: number): Promise<void> {
    const { newline, end } = this.#dialect;
    this.base = base;
    this.forgetText();
    const bytes = Math.min(size, end - base);
    if (this.scanner) this.scanner.reserve(bytes + 1);
    else if (this.#plain.text.length !== bytes + 1) this.#plain.text = new Uint8Array(bytes + 1);
    await this.#handle.read(base, bytes, () => this.views.text);
    const { text } = this.views;
    text[bytes] = this.hasLastByte && text[bytes - 1] !== newline ? newline : 0;
    this.length = text.lastIndexOf(newline) + 1;
    if (!this.#isUtf8) checkUtf8(text.subarray(0, this.length));
  }

  decode(start: number, end: number): string {
    return this.#decoder.decode(this.views.text.subarray(start, end));
  }

  /** As `decode`, and quicker for many short cells. */
  decodeCell(start: number, end: number): string {
    if (this.#ascii === undefined && ++this.#cellsDecoded > FEW_CELLS) {
      const all = this.decode(0, this.length);
      this.#ascii = all.length === this.length && !all.includes('\ufffd') && all;
    }
    return this.#ascii && end - start < SLICE_LENGTH ? this.#ascii.slice(start, end) : this.decode(start, end);
  }

  /** Must follow any change to the bytes. */
  forgetText(): void {
    this.#ascii = undefined;
    this.#cellsDecoded = 0;
  }
}
