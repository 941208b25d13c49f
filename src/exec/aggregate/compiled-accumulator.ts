import { DEFAULT_TUNING, type Tuning } from '../../base/tuning.ts';
import type { Column, NumberColumn } from '../../columns/column.ts';
import { NUMERIC_TYPES, type NumericType } from '../../columns/values/arrays.ts';
import type { FoldProgram } from '../../jit/fold-program.ts';
import { assemble } from '../../jit/ir/layout.ts';
import { bytesOf } from '../../jit/wasm/code.ts';
import type { Grouping, InPlaceTable } from '../../jit/wasm/fold-kernel.ts';
import { LARGEST_WORD, type StateLayout } from '../../jit/wasm/word-slots.ts';
import type { Digit, Lookup } from '../../kernels/group/word-table.ts';
import { type Arena, Region } from '../../kernels/memory/arena.ts';
import { runKernel, type Staged, Staging } from '../compiled-inputs.ts';
import type { Accumulator, Groups } from './accumulator.ts';
import { inputsInPlace, inWorkspace } from './in-place-inputs.ts';

/** `tuning.cachedGroups` assumes states of about this many bytes. */
const BYTES_PER_CACHED_GROUP = 6;
/** States too large for the processor's caches are prefetched before they are folded, this many times in a morsel. */
const READS_AHEAD_PER_MORSEL = 2;

function groupingBy(digits: readonly Digit[], inPlace?: InPlaceTable): Grouping {
  return {
    digits: digits.map(({ words }) => ({ type: NUMERIC_TYPES[words.storage], masked: words.mask !== 0 })),
    inPlace,
  };
}

function lookupArguments(table: number, digits: readonly Digit[]): number[] {
  const args = [table];
  for (const { words, low, size } of digits) args.push(words.address, words.mask, low, size);
  return args;
}

/**
 * Runs a compiled fold, strictly in row order. Batches have one shape, but may store their numbers differently. Slots
 * that the first batch shows to be small integers are held as words, until a later one could overflow or break them.
 */
export class CompiledAccumulator implements Accumulator {
  /** It may be swapped, between batches, for another with the same slots. */
  program: FoldProgram;
  readonly #arena: Arena;
  readonly #cachedBytes: number;
  readonly #rowsAhead: number;
  readonly #staging: Staging;
  readonly #ids: Region;
  readonly #results: Region;
  #states: Region;
  #layout: StateLayout | undefined;
  #sources: readonly Staged[] = [];
  #groups = 0;
  #rows = 0;

  constructor(program: FoldProgram, arena: Arena, { cachedGroups, morselRows }: Tuning = DEFAULT_TUNING) {
    this.program = program;
    this.#cachedBytes = cachedGroups * BYTES_PER_CACHED_GROUP;
    this.#rowsAhead = Math.ceil(morselRows / READS_AHEAD_PER_MORSEL);
    this.#arena = arena;
    this.#staging = new Staging(arena);
    this.#ids = new Region(arena);
    this.#states = new Region(arena);
    this.#results = new Region(arena);
  }

  add(input: Column, groups: Groups): void {
    const { length } = input;
    this.#staging.open(input);
    this.#rows += length;
    const foldKnown = (lookup: Lookup): number => this.#foldInPlace(input, lookup) ?? this.#foldStaged(length, lookup);
    const done = (this.#layout && groups.foldKnown?.(foldKnown)) || 0;
    if (done === length) return;
    this.#stage();
    this.#fold(done, length, groups.ids && this.#ids.stage(groups.ids), groups.count);
  }

  states(start: number, end: number): Column {
    if (end > this.#groups) this.#fold(0, 0, 0, end);
    const { fold, layout } = this.program;
    const length = end - start;
    const results = this.#results.reserve(length * fold.steps.length * 8);
    const columns = fold.steps.map(({ type }, slot): Column => {
      const target = results + slot * length * 8;
      const { words, offsets, stride } = this.#layout as StateLayout;
      if (words[slot]?.op === 'add') {
        // `unzip` writes 8 bytes for each 4-byte word, and the next word overwrites the extra 4.
        this.#arena.heap.kernels.unzip(
          target,
          4,
          this.#states.address + start * stride + offsets[slot],
          stride,
          length,
        );
        return this.#results.column<NumberColumn>('number', Int32Array, length, slot * length * 2);
      }
      this.#copySlot(slot, start, end, target, 8);
      const numbers = this.#results.column<NumberColumn>('number', Float64Array, length, slot * length);
      return type === 'number' ? numbers : { kind: 'boolean', length, values: new Uint8Array(numbers.values) };
    });
    return assemble(layout, columns, length);
  }

  #stage(): void {
    this.#sources = this.program.needs.sources.map((source) => this.#staging.stage(source));
  }

  #foldStaged(rows: number, { table, digits }: Lookup): number {
    this.#stage();
    const module = this.#prepare(groupingBy(digits), this.#groups);
    return this.#run(module, 0, rows, this.#groups, lookupArguments(table, digits));
  }

  /**
   * Folds a cached partition inside its own WebAssembly memory. The lookup table and the states are copied there and
   * back, which costs less than copying the rows here. Undefined if the batch is not in such a memory.
   */
  #foldInPlace(input: Column, lookup: Lookup): number | undefined {
    const inputs = inputsInPlace(input, this.program.needs.sources, lookup.digits);
    if (!inputs) return undefined;
    const { memory, sources, digits, table } = inputs;
    this.#sources = sources;
    const module = this.#prepare(groupingBy(digits, table), this.#groups);
    const { stride } = this.#layout as StateLayout;
    const states = this.#arena.view(Uint8Array, this.#states.address, this.#groups * stride);
    const ids = this.#arena.view(Int32Array, lookup.table, lookup.places);
    return inWorkspace(inputs, states, stride, ids, (statesAt, tableAt) =>
      runKernel(
        memory,
        module,
        this.#arguments(0, input.length, statesAt, this.#groups, lookupArguments(tableAt, digits)),
      ),
    );
  }

  /** Folds from row `start` up to `end`. `ids` is an address. */
  #fold(start: number, end: number, ids: number | undefined, count: number): void {
    const module = this.#prepare(ids !== undefined, count);
    const { stride } = this.#layout as StateLayout;
    // A fold without a zero counts its groups as it opens them, so it has to see all the rows at once.
    const readsAhead = ids !== undefined && !this.program.fold.seedTakesFirst && count * stride > this.#cachedBytes;
    let at = start;
    do {
      const [rows, first] = [readsAhead ? Math.min(this.#rowsAhead, end - at) : end - at, (ids ?? 0) + at * 4];
      if (readsAhead) this.#arena.heap.kernels.touchStates(this.#states.address, stride, first, rows);
      this.#run(module, at, rows, count, [first]);
      at += rows;
    } while (at < end);
  }

  /** Makes room for the states, and gives the kernel for the current batch. */
  #prepare(grouping: Grouping, count: number): WebAssembly.Module {
    const storage = this.#sources.map(({ type }) => type);
    const layout = this.#layoutFor(storage, grouping !== false);
    this.#states.reserve(count * layout.stride, this.#groups * layout.stride);
    return this.program.moduleFor(storage, layout, grouping);
  }

  #run(module: WebAssembly.Module, start: number, rows: number, count: number, rest: readonly number[]): number {
    const args = this.#arguments(start, rows, this.#states.address, count, rest);
    this.#groups = count;
    return runKernel(this.#arena, module, args);
  }

  #arguments(start: number, rows: number, states: number, count: number, rest: readonly number[]): number[] {
    const args = [rows];
    for (const { address, type } of this.#sources) args.push(address + start * bytesOf(type));
    args.push(...this.program.needs.parameters, states, this.#groups, count, ...rest);
    return args;
  }

  #layoutFor(storage: readonly NumericType[], grouped: boolean): StateLayout {
    const { floatLayout } = this.program;
    if (this.#layout && !this.#layout.words.some(Boolean)) return this.#layout;
    const compact = grouped ? this.program.compactLayoutFor(storage) : floatLayout;
    const fits = compact.words.every((word) => !word || word.growth * this.#rows < LARGEST_WORD);
    const layout = fits && (this.#layout ?? compact) === compact ? compact : floatLayout;
    if (this.#layout && layout !== this.#layout) {
      const widened = new Region(this.#arena);
      const address = widened.reserve(this.#groups * layout.stride);
      for (const [slot, offset] of layout.offsets.entries())
        this.#copySlot(slot, 0, this.#groups, address + offset, layout.stride);
      this.#arena.free(this.#states.address);
      this.#states = widened;
    }
    this.#layout = layout;
    return layout;
  }

  /** Writes one slot of some groups as floats, `gap` bytes apart. */
  #copySlot(slot: number, start: number, end: number, target: number, gap: number): void {
    const { words, offsets, stride } = this.#layout as StateLayout;
    const first = this.#states.address + start * stride + offsets[slot];
    this.#arena.heap.kernels[words[slot] ? 'unzipWords' : 'unzip'](target, gap, first, stride, end - start);
  }
}
