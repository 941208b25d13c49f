import { type Column, numberColumn } from '../columns/column.ts';
import type { FoldProgram } from '../compile/fold-program.ts';
import { assemble } from '../compile/layout.ts';
import { SLOT_BYTES } from '../compile/wasm/fold-kernel.ts';
import { type Arena, Region } from '../kernels/arena.ts';
import type { Accumulator, Groups } from './accumulator.ts';
import { runKernel, Staging } from './compiled-inputs.ts';

/** Runs a compiled fold, strictly in row order. Batches have one shape, but may store their numbers differently. */
export class CompiledAccumulator implements Accumulator {
  readonly #program: FoldProgram;
  readonly #arena: Arena;
  readonly #staging: Staging;
  readonly #ids: Region;
  readonly #states: Region;
  #groups = 0;

  constructor(program: FoldProgram, arena: Arena) {
    this.#program = program;
    this.#arena = arena;
    this.#staging = new Staging(arena);
    this.#ids = new Region(arena);
    this.#states = new Region(arena);
  }

  add(input: Column, { ids, count }: Groups): void {
    const { needs, fold } = this.#program;
    const stride = fold.steps.length * SLOT_BYTES;
    const states = this.#states.reserve(count * stride, this.#groups * stride);
    this.#staging.open(input);
    const sources = needs.sources.map((source) => this.#staging.stage(source));
    const storage = sources.map(({ type }) => type);
    runKernel(this.#arena, this.#program.moduleFor(storage, ids !== undefined), [
      input.length,
      ...sources.map(({ address }) => address),
      ...needs.parameters,
      states,
      this.#groups,
      ids ? this.#ids.stage(ids) : 0,
    ]);
    this.#groups = count;
  }

  states(start: number, end: number): Column {
    const { fold, layout } = this.#program;
    const width = fold.steps.length;
    const length = end - start;
    const all = this.#arena.view(Float64Array, this.#states.address + start * width * SLOT_BYTES, length * width);
    const columns = fold.steps.map(({ type }, slot): Column => {
      const values = new Float64Array(length);
      for (let i = 0; i < length; i++) values[i] = all[i * width + slot];
      return type === 'number' ? numberColumn(values) : { kind: 'boolean', length, values: new Uint8Array(values) };
    });
    return assemble(layout, columns, length);
  }
}
