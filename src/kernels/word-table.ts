import type { Tuning } from '../base/tuning.ts';
import type { NumberColumn } from '../columns/column.ts';
import { type Arena, Region } from './arena.ts';
import { extend, type Lane, lanesFor, sizeOf, type WordRange } from './key-layout.ts';
import { rangeOfWords } from './widen.ts';

/** Up to this many slots a hash table is kept sparse and grows fourfold, as collisions cost more than memory. */
const SMALL_TABLE_SLOTS = 1 << 20;
/** `directRange` is allowed in place of a hash table of this size, and in proportion for larger ones. */
const SLOTS_PER_DIRECT_RANGE = 4096;

/**
 * Gives dense ids to keys made of a fixed number of i32 words. Words are packed by their observed ranges. Keys that pack
 * into a small range index a table directly, and others are hashed. Any change of layout re-inserts the stored keys.
 */
export class WordTable {
  count = 0;
  readonly #arena: Arena;
  readonly #tuning: Tuning;
  readonly #expectedGroups: number;
  /** Rows inserted at a time. The table must have room for all of them to be new. */
  readonly #step: number;
  /** Each word of every group's key, by id. */
  readonly #stored: Region[];
  readonly #ids: Region;
  readonly #openers: Region;
  readonly #packed: Region;
  #ranges: WordRange[] = [];
  #extensions = 0;
  #lanes: Lane[] = [];
  #table = 0;
  /** 0 while the table is direct. */
  #slots = 0;

  constructor(width: number, arena: Arena, tuning: Tuning, expectedGroups: number) {
    this.#arena = arena;
    this.#tuning = tuning;
    this.#expectedGroups = expectedGroups;
    this.#step = 2 * tuning.morselRows;
    this.#stored = Array.from({ length: width }, () => new Region(arena));
    this.#ids = new Region(arena);
    this.#openers = new Region(arena);
    this.#packed = new Region(arena);
  }

  /** The ids of `n` keys, given the address of each word's column. They last until the next call. */
  assign(words: readonly number[], n: number): NumberColumn {
    const ids = this.#ids.reserve(n * 4);
    const extended = this.#cover(words, n);
    if (this.#table === 0 || (extended && (this.#slots === 0 || words.length > 1)))
      this.#rebuild(Math.min(n, this.#step));
    for (let start = 0; start < n; start += this.#step) {
      this.#add(
        words.map((word) => word + start * 4),
        Math.min(this.#step, n - start),
        ids + start * 4,
      );
    }
    return this.#ids.column('number', Int32Array, n);
  }

  #add(words: readonly number[], n: number, ids: number): void {
    if (this.#slots > 0 && this.count + n > capacityOf(this.#slots)) this.#rebuild(n);
    const before = this.count;
    this.count = this.#insert(words, n, before, ids);
    if (this.count === before) return;
    const room = Math.max(this.count, this.#expectedGroups) * 4;
    words.forEach((word, i) => {
      const end = this.#stored[i].reserve(room, before * 4) + before * 4;
      this.#arena.heap.kernels.gatherWords(end, word, this.#openers.address, this.count - before);
    });
  }

  /** Each word of the keys of groups `start` up to `end`. */
  keys(start: number, end: number): NumberColumn[] {
    return this.#stored.map((region) => region.column('number', Int32Array, end - start, start));
  }

  /** Extends the ranges to cover these keys, and says whether any had to grow. */
  #cover(words: readonly number[], n: number): boolean {
    let extended = false;
    words.forEach((word, i) => {
      const range = this.#ranges[i];
      if (range && sizeOf(range) === 2 ** 32) return;
      const [low, high] = rangeOfWords(this.#openers, this.#arena, word, n);
      if (range && low >= range.low && high <= range.high) return;
      this.#ranges[i] = range ? extend(range, low, high, this.#extensions) : { low, high };
      extended = true;
    });
    if (extended && this.#table !== 0) this.#extensions++;
    return extended;
  }

  #rebuild(incoming: number): void {
    const { directRange, initialSlots } = this.#tuning;
    const needed = Math.max(this.count, this.#expectedGroups) + incoming;
    let slots = this.#slots || initialSlots;
    while (capacityOf(slots) < needed) slots *= slots < SMALL_TABLE_SLOTS && this.count > 0 ? 4 : 2;
    const lanes = lanesFor(this.#ranges);
    const direct = lanes.length === 1 && lanes[0].size <= directRange * Math.max(1, slots / SLOTS_PER_DIRECT_RANGE);
    const words = direct ? lanes[0].size : slots * (1 + lanes.length) + 2;
    this.#lanes = lanes;
    this.#slots = direct ? 0 : slots;
    this.#arena.free(this.#table);
    this.#table = this.#arena.allocate(words * 4);
    this.#arena.view(Int32Array, this.#table, words).fill(0);
    const ignored = this.#arena.allocate(Math.min(this.#step, this.count) * 4);
    for (let start = 0; start < this.count; start += this.#step) {
      const stored = this.#stored.map((region) => region.address + start * 4);
      this.#insert(stored, Math.min(this.#step, this.count - start), start, ignored);
    }
    this.#arena.free(ignored);
  }

  #insert(words: readonly number[], n: number, groups: number, ids: number): number {
    const { kernels } = this.#arena.heap;
    const openers = this.#openers.reserve(n * 4);
    const keys = words.length === 1 ? words[0] : this.#pack(words, n);
    if (this.#slots === 0) {
      const base = words.length === 1 ? this.#ranges[0].low : 0;
      return kernels.groupDirect(keys, base, n, this.#table, ids, openers, groups);
    }
    const bits = Math.log2(this.#slots);
    return kernels.groupHashed(keys, n * 4, this.#lanes.length, n, this.#table, bits, ids, openers, groups);
  }

  #pack(words: readonly number[], n: number): number {
    const packed = this.#packed.reserve(this.#lanes.length * n * 4);
    this.#lanes.forEach((lane, index) => {
      const target = packed + index * n * 4;
      lane.words.forEach((word, digit) => {
        const range = this.#ranges[word];
        // A radix of 0 for the first digit discards whatever the lane held.
        this.#arena.heap.kernels.packWords(target, words[word], range.low, digit && sizeOf(range), n);
      });
    });
    return packed;
  }
}

function capacityOf(slots: number): number {
  return Math.floor(slots * (slots <= SMALL_TABLE_SLOTS ? 0.5 : 0.625));
}
