import {
  type BigIntColumn,
  type Column,
  type FlatColumn,
  isFlat,
  type TupleColumn,
  tupleColumn,
} from '../../columns/column.ts';
import { columnAt } from '../../columns/shape.ts';
import { arrayTypeOf } from '../../columns/values/arrays.ts';
import type { ChainOutput, ChainProgram } from '../../jit/chain-program.ts';
import type { Node } from '../../jit/ir/graph.ts';
import type { Passed } from '../../jit/ir/input-tree.ts';
import { WRONG_GUESS } from '../../jit/wasm/chain-kernel.ts';
import { Gatherer } from '../../kernels/gatherer.ts';
import { type Arena, Region } from '../../kernels/memory/arena.ts';
import { runKernel, Staging } from '../compiled-inputs.ts';

const OUTPUT_ARRAYS = { u8: Uint8Array, i32: Int32Array, f64: Float64Array } as const;

/** The columns of one batch's output, by the leaf that they stand for. */
type Columns = Map<Node | Passed, Column>;

/** Runs a compiled chain. Batches have one shape, but may store their numbers differently. */
export class CompiledChain {
  readonly #program: ChainProgram;
  readonly #arena: Arena;
  readonly #staging: Staging;
  readonly #regions = new Map<Node | Passed | 'rows', Region>();
  #gatherer: Gatherer | undefined;
  #guesses = true;

  constructor(program: ChainProgram, arena: Arena) {
    this.#program = program;
    this.#arena = arena;
    this.#staging = new Staging(arena);
  }

  /** The result may be empty. Parts of it are resident, and the next call overwrites those. */
  run(batch: Column): Column {
    const { output, passed, computes } = this.#program;
    const columns: Columns = new Map(passed.map((leaf) => [leaf, columnAt(batch, leaf.path)]));
    if (!computes) return build(output, columns, batch.length);
    this.#staging.open(batch);
    return build(output, columns, this.#compute(columns, batch.length));
  }

  /** Adds the computed columns, narrows the passed ones to the kept rows, and tells how many those are. */
  #compute(columns: Columns, rows: number): number {
    const { computed, passed, needs, keep } = this.#program;
    const copied = keep ? passed.filter((leaf) => isCopyable(columns.get(leaf) as Column)) : [];
    const gathered = keep ? passed.filter((leaf) => !copied.includes(leaf)) : [];
    const sources = needs.sources.map((source) => this.#staging.stage(source));
    const originals = copied.map(({ path }) => this.#staging.stage({ path, part: 'values' }));
    const { module, types } = this.#program.kernelFor({
      storage: sources.map(({ type }) => type),
      copies: originals.map(({ type }) => type),
      listsRows: gathered.length > 0,
      guesses: this.#guesses,
    });
    const reserve = (key: Node | Passed | 'rows'): number => this.#region(key).reserve((rows + 1) * 8);
    const rowList = gathered.length > 0 ? reserve('rows') : 0;
    const kept = runKernel(this.#arena, module, [
      rows,
      ...sources.map(({ address }) => address),
      ...needs.parameters,
      ...computed.map(reserve),
      ...copied.flatMap((leaf, i) => [originals[i].address, reserve(leaf)]),
      rowList,
    ]);
    if (kept === WRONG_GUESS) {
      this.#guesses = false;
      return this.#compute(columns, rows);
    }
    for (const [i, node] of computed.entries()) {
      columns.set(node, this.#region(node).column(node.type, OUTPUT_ARRAYS[types[i]], kept));
    }
    if (kept === rows) return kept;
    for (const leaf of copied) {
      const original = columns.get(leaf) as FlatColumn;
      columns.set(leaf, this.#region(leaf).like(original, arrayTypeOf(original.values), kept));
    }
    if (gathered.length === 0) return kept;
    this.#gatherer ??= new Gatherer(this.#arena, 'in order');
    const whole = tupleColumn(
      gathered.map((leaf) => columns.get(leaf) as Column),
      rows,
    );
    const { items } = this.#gatherer
      .from(whole)
      .take(this.#region('rows').column('number', Int32Array, kept)) as TupleColumn;
    for (const [i, leaf] of gathered.entries()) columns.set(leaf, items[i]);
    return kept;
  }

  #region(key: Node | Passed | 'rows'): Region {
    const region = this.#regions.get(key) ?? new Region(this.#arena);
    this.#regions.set(key, region);
    return region;
  }
}

/** Whether the kernel can compact the column itself. The others are gathered by the list of kept rows. */
function isCopyable(column: Column): column is Exclude<FlatColumn, BigIntColumn> {
  return isFlat(column) && column.kind !== 'bigint' && !column.valid;
}

function build(output: ChainOutput, columns: Columns, length: number): Column {
  if (output.kind === 'node' || output.kind === 'passed') return columns.get(output) as Column;
  if (output.kind !== 'nullable')
    return { ...output, length, items: output.items.map((item) => build(item, columns, length)) };
  const { kind, values } = columns.get(output.value) as FlatColumn;
  const valid = (columns.get(output.valid) as FlatColumn).values;
  // Only a column's values can be resident, and these may be shared with a column that has other nulls.
  return { kind, length, values: values.slice(), valid: valid.slice() } as FlatColumn;
}
