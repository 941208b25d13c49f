import type { Tuning } from '../../base/tuning.ts';
import type { StringColumn } from '../../columns/column.ts';
import type { Dictionary } from '../../columns/text/dictionary.ts';
import { checkTextBytes } from '../../columns/text/wtf8.ts';
import { HASH_SECRET } from '../group/secret.ts';
import { likelyGroups } from '../group/word-table.ts';
import { type Arena, Region } from '../memory/arena.ts';
import { I32 } from '../widen.ts';
import { residentDictionary, type StagedText, TextStager, textFrom } from './stage.ts';

const SPARE_SLOTS = 8;
const MAX_LOAD = 0.6;
/** A distinct dictionary is translated whole once it has fewer entries than this for each row that it has had. */
const ENTRIES_PER_ROW = 2;

/** Gives each distinct text a code, by its bytes. assembly/text/intern.ts describes the layout. */
export class TextTable {
  count = 0;
  readonly #arena: Arena;
  readonly #tuning: Tuning;
  readonly #expectedEntries: number;
  readonly #stager: TextStager;
  readonly #secret: number;
  readonly #hashes: Region;
  readonly #offsets: Region;
  readonly #pool: Region;
  readonly #codes: Region;
  #slots = 0;
  #bits = 0;
  #usedBytes = 0;
  #rowsSeen = 0;
  #view: Dictionary | undefined;
  readonly #series = {};
  /** The dictionary or series of the last column, the rows that it has had, and how many entries are translated. */
  #last: { readonly source: object; rows: number; translated: number } | undefined;
  /** The code of each of those entries. */
  readonly #translation: Region;

  constructor(arena: Arena, tuning: Tuning, expectedEntries = 0) {
    this.#arena = arena;
    this.#tuning = tuning;
    this.#expectedEntries = expectedEntries;
    this.#stager = new TextStager(arena);
    this.#secret = new Region(arena).load(HASH_SECRET);
    this.#hashes = new Region(arena);
    this.#offsets = new Region(arena);
    this.#pool = new Region(arena);
    this.#codes = new Region(arena);
    this.#translation = new Region(arena);
    this.#offsets.extend(4);
    this.#pool.reserve(0);
  }

  /** The entries so far, resident until more texts are entered. */
  get dictionary(): Dictionary {
    const addresses = { offsets: this.#offsets.address, bytes: this.#pool.address };
    this.#view ??= residentDictionary(this.#arena, addresses, this.count, true);
    this.#view.series = this.#series;
    return this.#view;
  }

  get byteLength(): number {
    return this.#usedBytes;
  }

  /** Enters every entry. If the table was empty and they are distinct, they keep their codes. */
  enter(dictionary: Dictionary): void {
    const last = this.#meet(dictionary);
    const [from, to] = [last.translated, dictionary.length];
    if (from >= to) return;
    const translation = this.#translation.reserve(to * 4, from * 4);
    const entries = this.#stager.entries(from === 0 ? dictionary : dictionary.slice(from, to));
    this.#intern(entries, to - from, translation + from * 4);
    last.translated = to;
  }

  /**
   * Each row's code, resident until the next call, and without the column's nulls or a dictionary. A null has some
   * code. Entries that no row uses may be entered too.
   */
  codesOf(column: StringColumn): StringColumn {
    const { dictionary, length } = column;
    const codes = this.#codes.reserve(length * 4);
    const { kernels } = this.#arena.heap;
    if (dictionary.series === this.#series) kernels.packWords(codes, I32, this.#stager.codes(column), 0, 0, 0, length);
    else if (this.#translates(column))
      kernels.gatherWords(codes, this.#translation.address, this.#stager.codes(column), length);
    else this.#intern(this.#stager.rows(column), length, codes);
    return this.#codes.column('string', Int32Array, length);
  }

  #meet(dictionary: Dictionary): { rows: number; translated: number } {
    const source = dictionary.series ?? dictionary;
    if (this.#last?.source !== source) this.#last = { source, rows: 0, translated: 0 };
    return this.#last;
  }

  /** Finds the code of each entry of the column's dictionary, once that costs less than going by rows. */
  #translates({ dictionary, length }: StringColumn): boolean {
    const last = this.#meet(dictionary);
    last.rows += length;
    if (dictionary.length < (dictionary.isDistinct ? ENTRIES_PER_ROW * last.rows : length)) this.enter(dictionary);
    return dictionary.length > 0 && last.translated >= dictionary.length;
  }

  /** Enters only the texts of these `n` rows, in their order, and writes their codes to `out`. */
  enterRows(text: StagedText, n: number, out: number): void {
    const size = this.#arena.heap.kernels.measureTexts(text.offsets, text.codes, n);
    this.#intern({ ...text, size: Math.min(size, text.size) }, n, out);
  }

  #intern(text: StagedText, n: number, out: number): void {
    const { morselRows, hashBits } = this.#tuning;
    const hashMask = hashBits === 0 ? 0 : -1 << (32 - hashBits);
    this.#view = undefined;
    // However many rows there are, they cannot add more than their dictionary holds.
    const pool = this.#pool.reserve(checkTextBytes(this.#usedBytes + text.size), this.#usedBytes);
    for (let start = 0; start < n; start += morselRows) {
      const rows = Math.min(morselRows, n - start);
      if (this.#slots === 0 || this.count + rows > MAX_LOAD * 2 ** this.#bits) this.#grow(rows);
      const { offsets, bytes, codes } = textFrom(text, start);
      const table = [this.#slots, this.#bits, this.#hashes.address, this.#offsets.address, pool, this.count] as const;
      this.count = this.#arena.heap.kernels.internTexts(
        offsets,
        bytes,
        codes,
        rows,
        ...table,
        this.#secret,
        hashMask,
        out + start * 4,
      );
      this.#rowsSeen += rows;
    }
    this.#usedBytes = this.#arena.view(Int32Array, this.#offsets.address, this.count + 1)[this.count];
  }

  #grow(incoming: number): void {
    const [arena, { count }] = [this.#arena, this];
    const needed = Math.max(count + incoming, this.#expectedEntries, likelyGroups(count, this.#rowsSeen));
    this.#bits = Math.ceil(Math.log2((needed + 1) / MAX_LOAD));
    const [slots, capacity] = [2 ** this.#bits + SPARE_SLOTS, Math.ceil(MAX_LOAD * 2 ** this.#bits)];
    arena.free(this.#slots);
    this.#hashes.reserve(capacity * 4, count * 4);
    this.#offsets.reserve((capacity + 1) * 4, (count + 1) * 4);
    this.#slots = arena.allocate(slots * 4);
    arena.view(Int32Array, this.#slots, slots).fill(0);
    arena.heap.kernels.fillTextSlots(this.#slots, this.#bits, this.#hashes.address, count);
  }
}
