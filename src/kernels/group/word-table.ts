import type { Tuning } from '../../base/tuning.ts';
import type { NumberColumn } from '../../columns/column.ts';
import { type Arena, Region } from '../memory/arena.ts';
import { rangeOfWords, type Words, widened, wordsAt, wordsFrom } from '../widen.ts';
import { EVERY_WORD, extend, type Lane, lanesFor, sampledRange, sizeOf, type WordRange } from './key-layout.ts';
import { HASH_SECRET } from './secret.ts';

/** Up to this many slots a hash table is kept sparse and grows fourfold, as collisions cost more than memory. */
const SMALL_TABLE_SLOTS = 1 << 20;
/** `directRange` is allowed in place of a hash table of this size, and in proportion for larger ones. */
const SLOTS_PER_DIRECT_RANGE = 4096;
/** A lone word with a wider range will always be hashed, so its range is followed no further. */
const WIDEST_FOLLOWED = 2 ** 28;
/** A table with the groups of this many steps is beyond the nearest cache, and takes so many steps' rows at a time. */
const STEPS_IN_LARGE_TABLE = 8;
const LARGE_STEP = 4;
const LEAST_REPEATS = 32;
const MOST_FORESEEN_GROWTH = 32;

/** A word of a key, as a digit of the key's place in a direct table. */
export interface Digit {
  readonly words: Words;
  readonly low: number;
  readonly size: number;
}

/** How a kernel can find the ids of the keys that are known. The table has an i32 for each place: the id, or -1. */
export interface Lookup {
  readonly table: number;
  readonly places: number;
  /** The most significant first. */
  readonly digits: readonly Digit[];
}

/**
 * Gives dense ids to keys made of a fixed number of i32 words. Words are packed by their observed ranges. Keys that pack
 * into a small range index a table directly, and others are hashed. Any change of layout re-inserts the stored keys.
 */
export class WordTable {
  count = 0;
  readonly #arena: Arena;
  readonly #tuning: Tuning;
  readonly #expectedGroups: number;
  /** Rows inserted at a time: few enough to stay in the nearest cache. The table must have room for all to be new. */
  readonly #step: number;
  /** Each word of every group's key, by id. */
  readonly #stored: Region[];
  readonly #ids: Region;
  readonly #openers: Region;
  readonly #packed: Region;
  /** Where each run of equal keys starts, its key and its id. */
  readonly #runs: Region;
  #ranges: WordRange[] = [];
  #extensions = 0;
  #rowsSeen = 0;
  #lanes: Lane[] = [];
  #table = 0;
  /** 0 while the table is direct. */
  #slots = 0;

  constructor(width: number, arena: Arena, tuning: Tuning, expectedGroups: number) {
    this.#arena = arena;
    this.#tuning = tuning;
    this.#expectedGroups = expectedGroups;
    this.#step = Math.ceil(tuning.morselRows / 2);
    this.#stored = Array.from({ length: width }, () => new Region(arena));
    this.#ids = new Region(arena);
    this.#openers = new Region(arena);
    this.#packed = new Region(arena);
    this.#runs = new Region(arena);
  }

  /** The ids of `n` keys. They last until the next call. */
  assign(words: readonly Words[], n: number): NumberColumn {
    const ids = this.#ids.reserve(n * 4);
    for (let start = 0, rows = 0; start < n; start += rows) {
      rows = Math.min(this.count < this.#step * STEPS_IN_LARGE_TABLE ? this.#step : this.#step * LARGE_STEP, n - start);
      const before = this.count;
      if (this.#slots > 0 && before + rows > capacityOf(this.#slots)) this.#rebuild(rows);
      while (this.#table === 0 || !this.#insert(words, start, rows, ids + start * 4)) {
        this.#cover(words, start, n - start);
        this.#rebuild(rows);
      }
      if (this.count > before) this.#store(words, start, rows, before);
      this.#rowsSeen += rows;
    }
    return this.#ids.column('number', Int32Array, n);
  }

  /** Undefined unless the table is direct, and small enough for the nearest caches. */
  lookupFor(words: readonly Words[]): Lookup | undefined {
    const [lane] = this.#lanes;
    if (!lane || this.#slots > 0 || lane.size > this.#tuning.directRange) return undefined;
    const digitOf = (word: number): Digit => {
      const range = this.#ranges[word];
      return { words: words[word], low: range.low, size: sizeOf(range) };
    };
    return { table: this.#table, places: lane.size, digits: lane.words.map(digitOf) };
  }

  /** Each word of the keys of groups `start` up to `end`. */
  keys(start: number, end: number): NumberColumn[] {
    return this.#stored.map((region) => region.column('number', Int32Array, end - start, start));
  }

  /** Keeps the keys of the groups from `before` on, which these rows opened. */
  #store(words: readonly Words[], start: number, rows: number, before: number): void {
    const { kernels } = this.#arena.heap;
    const room = Math.max(this.count, this.#expectedGroups) * 4;
    const opened = this.count - before;
    for (let i = 0; i < words.length; i++) {
      const end = this.#stored[i].reserve(room, before * 4) + before * 4;
      const word = wordsFrom(words[i], start);
      if (opened === rows) kernels.packWords(end, word.storage, word.address, word.mask, 0, 0, rows);
      else kernels.gatherWords(end, widened(this.#packed, this.#arena, word, rows), this.#openers.address, opened);
    }
  }

  /** Extends the ranges to cover `n` rows from `start`. */
  #cover(words: readonly Words[], start: number, n: number): void {
    const arena = this.#arena;
    const scratch = arena.child();
    const region = new Region(scratch);
    this.#ranges = words.map((word, i) => {
      const [low, high] = rangeOfWords(this.#openers, arena, widened(region, arena, wordsFrom(word, start), n), n);
      // A wide table is slow to rebuild. A narrow one had better stay narrow.
      const first = high - low > this.#tuning.directRange ? sampledRange(low, high, n) : { low, high };
      const range = this.#ranges[i] ? extend(this.#ranges[i], low, high, this.#extensions) : first;
      return words.length === 1 && sizeOf(range) > WIDEST_FOLLOWED ? EVERY_WORD : range;
    });
    scratch.release();
    if (this.#table !== 0) this.#extensions++;
  }

  #rebuild(incoming: number): void {
    const { directRange, initialSlots } = this.#tuning;
    const likely = likelyGroups(this.count, this.#rowsSeen);
    const needed = Math.max(this.count, this.#expectedGroups, likely) + incoming;
    const growsFast = this.count > 0 && likely <= this.count * 2;
    let slots = this.#slots || initialSlots;
    while (capacityOf(slots) < needed) slots *= slots < SMALL_TABLE_SLOTS && growsFast ? 4 : 2;
    const lanes = lanesFor(this.#ranges);
    const direct = lanes.length === 1 && lanes[0].size <= directRange * Math.max(1, slots / SLOTS_PER_DIRECT_RANGE);
    const words = direct ? lanes[0].size : slots * (1 + lanes.length) + 2;
    this.#lanes = lanes;
    this.#slots = direct ? 0 : slots;
    this.#arena.free(this.#table);
    this.#table = this.#arena.allocate(words * 4);
    this.#arena.view(Uint8Array, this.#table, words * 4).fill(direct ? 0xff : 0);
    const known = this.count;
    const stored = this.#stored.map(({ address }) => wordsAt(address));
    const ignored = this.#arena.allocate(Math.min(this.#step, known) * 4);
    for (this.count = 0; this.count < known; )
      this.#insert(stored, this.count, Math.min(this.#step, known - this.count), ignored);
    this.#arena.free(ignored);
  }

  /** Does nothing, and returns false, if one of the `n` keys from `start` is outside the ranges. */
  #insert(words: readonly Words[], start: number, n: number, ids: number): boolean {
    const { kernels } = this.#arena.heap;
    const openers = this.#openers.reserve(n * 4);
    const keys = this.#pack(words, start, n);
    if (keys === 0) return false;
    const starts = this.#runs.reserve((3 * n + 1) * 4);
    const runs = this.#lanes.length === 1 ? kernels.findRuns(keys, n, starts) : 0;
    if (runs === 0) this.#group(keys, n, ids, openers);
    else {
      const [runKeys, runIds, before] = [starts + (n + 1) * 4, starts + (2 * n + 1) * 4, this.count];
      kernels.gatherWords(runKeys, keys, starts, runs);
      this.#group(runKeys, runs, runIds, openers);
      kernels.spreadRuns(ids, runIds, starts, runs);
      kernels.gatherWords(openers, starts, openers, this.count - before);
    }
    return true;
  }

  #group(keys: number, n: number, ids: number, openers: number): void {
    const { kernels } = this.#arena.heap;
    const bits = 31 - Math.clz32(this.#slots);
    this.count =
      this.#slots === 0
        ? kernels.groupDirect(keys, n, this.#table, ids, openers, this.count)
        : kernels.groupHashed(
            keys,
            n * 4,
            this.#lanes.length,
            n,
            this.#table,
            bits,
            HASH_SECRET[0],
            ids,
            openers,
            this.count,
          );
  }

  /** The address of the lanes, or 0 if a word is outside its range. */
  #pack(words: readonly Words[], start: number, n: number): number {
    if (this.#ranges[0] === EVERY_WORD && words.length === 1)
      return widened(this.#packed, this.#arena, wordsFrom(words[0], start), n);
    const packed = this.#packed.reserve(this.#lanes.length * n * 4);
    let target = packed;
    for (const lane of this.#lanes) {
      for (const word of lane.words) {
        const range = this.#ranges[word];
        const { storage, address, mask } = wordsFrom(words[word], start);
        // A radix of 0 for the first digit discards whatever the lane held.
        const radix = word === lane.words[0] ? 0 : sizeOf(range);
        const top = this.#arena.heap.kernels.packWords(target, storage, address, mask, range.low, radix, n);
        if (top >>> 0 >= sizeOf(range)) return 0;
      }
      target += n * 4;
    }
    return packed;
  }
}

/** How many keys there are, if they are drawn evenly and so many rows showed this many. 0 when too few repeated to tell. */
export function likelyGroups(groups: number, rows: number): number {
  if (rows - groups < LEAST_REPEATS) return 0;
  return Math.min(groups / (1 - (groups / rows) ** 2), groups * MOST_FORESEEN_GROWTH, SMALL_TABLE_SLOTS / 4);
}

function capacityOf(slots: number): number {
  return Math.floor(slots * (slots <= SMALL_TABLE_SLOTS ? 0.5 : 0.625));
}
