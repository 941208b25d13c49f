import {
  type Column,
  type FlatColumn,
  isFlat,
  numberColumn,
  type StringColumn,
  type TypedArray,
  withValues,
} from '../../columns/column.ts';
import { hashKeys } from '../../columns/keys/hash.ts';
import type { Lender } from '../../columns/slabs.ts';
import type { Dictionary } from '../../columns/text/dictionary.ts';
import { plainTextColumn } from '../../columns/text/text-column.ts';
import { arrayTypeOf, copyInto, numericTypeOf } from '../../columns/values/arrays.ts';
import { Arena, Region } from '../memory/arena.ts';
import { arrangeTexts, hashEntries, lentCopy, movesAsCodes } from '../text/divide.ts';
import { type StagedText, TextStager } from '../text/stage.ts';
import { I32, storageOf } from '../widen.ts';

/** Where divided rows go: into an arena, where they are resident, or into lent memory. */
export type Home = Arena | Lender;

/** Whether every leaf is flat, so that the kernels can move it. */
export function isDivisible(column: Column): boolean {
  return column.kind === 'tuple' || column.kind === 'record' ? column.items.every(isDivisible) : isFlat(column);
}

/** Divides batches among partitions by the hashes of their keys. Whoever makes one releases it. */
export class Divider {
  readonly #partitions: number;
  readonly #arena = new Arena();
  /** For one batch. */
  readonly #scratch = new Arena();
  readonly #staged = new Map<FlatColumn, number>();
  readonly #stagedTexts = new Map<StringColumn, StagedText>();
  /** The hashes of the dictionary that each text of a key last had. */
  readonly #hashed: { dictionary?: Dictionary; readonly region: Region }[] = [];
  #texts = 0;

  constructor(partitions: number) {
    this.#partitions = partitions;
  }

  /** The batch's rows for each partition, in their order. With no room in a home, they get arrays of their own. */
  divide(batch: Column, keys: Column, home?: Home): Column[] {
    return this.#withHashes(keys, (places) => {
      const ends = new Region(this.#scratch).load(new Int32Array(this.#partitions));
      this.#arena.heap.kernels.placeRows(places, ends, this.#partitions, batch.length);
      return this.#arrange(batch, places, [...this.#arena.view(Int32Array, ends, this.#partitions)], home);
    });
  }

  /** As `hashKeys`. */
  hashes(keys: Column): Int32Array {
    return this.#withHashes(keys, (hashes) => this.#arena.view(Int32Array, hashes, keys.length).slice());
  }

  release(): void {
    this.#hashed.length = 0;
    this.#arena.release();
  }

  #withHashes<T>(keys: Column, use: (hashes: number) => T): T {
    try {
      this.#texts = 0;
      return use(this.#hashesOf(keys, this.#scratch));
    } finally {
      this.#staged.clear();
      this.#stagedTexts.clear();
      this.#scratch.release();
    }
  }

  #arrange(batch: Column, places: number, ends: readonly number[], home: Home | undefined): Column[] {
    const arena = this.#scratch;
    const [staged, arranged] = [new Region(arena), new Region(arena)];
    const eachPart = <T>(make: (start: number, end: number, i: number) => T): T[] =>
      ends.map((end, i) => make(ends[i - 1] ?? 0, end, i));
    const lend = home instanceof Arena ? undefined : home;

    const divideValues = (column: FlatColumn, owner?: Arena): FlatColumn[] => {
      const Type = arrayTypeOf<TypedArray>(column.values);
      const region = owner ? new Region(owner) : arranged;
      const target = region.reserve(batch.length * Type.BYTES_PER_ELEMENT);
      const source = this.#staged.get(column) ?? staged.stage(column);
      arena.heap.kernels.scatter(Type.BYTES_PER_ELEMENT, target, source, places, batch.length);
      if (owner) return eachPart((start, end) => region.like(column, Type, end - start, start));
      const [all, lent] = [arena.view(Type, target, batch.length), lend?.(Type, batch.length)];
      if (lent) copyInto(lent, all, 0);
      return eachPart((start, end) =>
        withValues(column, lent?.subarray(start, end) ?? all.slice(start, end), undefined),
      );
    };
    const divideTexts = (column: StringColumn, owner?: Arena): FlatColumn[] => {
      const all = arrangeTexts(this.#stageText(column), places, batch.length, arena, owner ?? arena);
      const housed = owner ? all : lend && lentCopy(all, lend);
      return eachPart((start, end) => plainTextColumn(housed?.slice(start, end) ?? all.slice(start, end).retained()));
    };

    // A column is in a batch twice when it stands for the states of two aggregates.
    const divided = new Map<Column, Column[]>();
    const divide = (column: Column): Column[] => {
      if (column.kind === 'tuple' || column.kind === 'record') {
        const items = column.items.map(divide);
        return eachPart((start, end, i) => ({ ...column, length: end - start, items: items.map((parts) => parts[i]) }));
      }
      const flat = column as FlatColumn;
      let parts = divided.get(flat);
      if (!parts) {
        const valid = flat.valid && divideValues(numberColumn(flat.valid));
        const owner = home instanceof Arena ? home : undefined;
        if (flat.kind !== 'string') parts = divideValues(flat, owner);
        else if (!movesAsCodes(flat)) parts = divideTexts(flat, owner);
        else {
          const dictionary = flat.dictionary.retained();
          parts = divideValues(flat, owner).map((part) => Object.assign(part, { dictionary }));
        }
        if (valid) for (const [i, part] of parts.entries()) Object.assign(part, { valid: valid[i].values });
        divided.set(flat, parts);
      }
      return parts;
    };
    return divide(batch);
  }

  /** The address of a block of its own with the hash of each key. */
  #hashesOf(keys: Column, arena: Arena): number {
    const { kernels } = arena.heap;
    const { length } = keys;
    const isInteger = keys.kind === 'number' && !['u32', 'f32', 'f64'].includes(numericTypeOf(keys.values));
    const isWide = keys.kind === 'bigint' || (isFlat(keys) && keys.values instanceof Float64Array);
    if (keys.kind !== 'tuple' && keys.kind !== 'string' && !isInteger && !isWide)
      return new Region(arena).load(hashKeys(keys));
    const hashes = arena.allocate(length * 4);
    if (keys.kind === 'tuple') {
      arena.view(Uint8Array, hashes, length * 4).fill(0);
      for (const item of keys.items) {
        const scratch = arena.child();
        kernels.hashItems(hashes, this.#hashesOf(item, scratch), length);
        scratch.release();
      }
      kernels.spreadHashes(hashes, length);
      return hashes;
    }
    const mask = keys.valid ? new Region(arena).load(keys.valid) : 0;
    if (keys.kind === 'string' && !movesAsCodes(keys)) {
      const { offsets, bytes, codes } = this.#stageText(keys);
      kernels.hashTexts(offsets, bytes, codes, length, hashes);
    } else if (isWide) {
      const values = this.#stage(keys);
      if (keys.kind === 'bigint')
        kernels.hashLongs(hashes, values, Number(keys.values instanceof BigInt64Array), length);
      else kernels.hashFloats(hashes, values, length);
    } else {
      const words = this.#stage(keys);
      kernels.packWords(hashes, storageOf(keys), words, mask, 0, 0, length);
      if (keys.kind !== 'string') return hashes;
      kernels.gatherWords(hashes, this.#hashesOfEntries(keys.dictionary), hashes, length);
    }
    if (mask) kernels.packWords(hashes, I32, hashes, mask, 0, 0, length);
    return hashes;
  }

  #stage(column: FlatColumn): number {
    const address = new Region(this.#scratch).stage(column);
    this.#staged.set(column, address);
    return address;
  }

  #stageText(column: StringColumn): StagedText {
    const staged = this.#stagedTexts.get(column) ?? new TextStager(this.#scratch).rows(column);
    this.#stagedTexts.set(column, staged);
    return staged;
  }

  #hashesOfEntries(dictionary: Dictionary): number {
    const position = this.#texts++;
    this.#hashed[position] ??= { region: new Region(this.#arena) };
    const held = this.#hashed[position];
    if (held.dictionary !== dictionary) held.region.load(hashEntries(dictionary, this.#scratch));
    held.dictionary = dictionary;
    return held.region.address;
  }
}
