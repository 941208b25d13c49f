import type { Column, NumberColumn } from '../columns/column.ts';
import type { FoldProgram } from '../compile/fold-program.ts';
import { assemble } from '../compile/layout.ts';
import { SLOT_BYTES } from '../compile/wasm/fold-kernel.ts';
import { type Arena, Region } from '../kernels/arena.ts';
import type { Accumulator, Groups } from './accumulator.ts';
import { runKernel, type Staged, Staging } from './compiled-inputs.ts';

/** Runs a compiled fold, strictly in row order. Batches have one shape, but may store their numbers differently. */
export class CompiledAccumulator implements Accumulator {
  readonly #program: FoldProgram;
  readonly #arena: Arena;
  readonly #staging: Staging;
  readonly #ids: Region;
  readonly #states: Region;
  readonly #results: Region;
  #sources: readonly Staged[] = [];
  #groups = 0;

  constructor(program: FoldProgram, arena: Arena) {
    this.#program = program;
    this.#arena = arena;
    this.#staging = new Staging(arena);
    this.#ids = new Region(arena);
    this.#states = new Region(arena);
    this.#results = new Region(arena);
  }

  add(input: Column, { ids, count }: Groups): void {
    this.#staging.open(input);
    this.#sources = this.#program.needs.sources.map((source) => this.#staging.stage(source));
    this.#run(input.length, ids && this.#ids.stage(ids), count);
  }

  #run(rows: number, ids: number | undefined, count: number): void {
    const { needs, fold } = this.#program;
    const stride = fold.steps.length * SLOT_BYTES;
    const states = this.#states.reserve(count * stride, this.#groups * stride);
    const storage = this.#sources.map(({ type }) => type);
    runKernel(this.#arena, this.#program.moduleFor(storage, ids !== undefined), [
      rows,
      ...this.#sources.map(({ address }) => address),
      ...needs.parameters,
      states,
      this.#groups,
      count,
      ids ?? 0,
    ]);
    this.#groups = count;
  }

  states(start: number, end: number): Column {
    if (end > this.#groups) this.#run(0, 0, end);
    const { fold, layout } = this.#program;
    const width = fold.steps.length;
    const length = end - start;
    const results = this.#results.reserve(length * width * SLOT_BYTES);
    const columns = fold.steps.map(({ type }, slot): Column => {
      const first = this.#states.address + (start * width + slot) * SLOT_BYTES;
      this.#arena.heap.kernels.unzip(results + slot * length * SLOT_BYTES, first, width * SLOT_BYTES, length);
      const numbers = this.#results.column<NumberColumn>('number', Float64Array, length, slot * length);
      return type === 'number' ? numbers : { kind: 'boolean', length, values: new Uint8Array(numbers.values) };
    });
    return assemble(layout, columns, length);
  }
}
