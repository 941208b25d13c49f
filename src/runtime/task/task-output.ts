import type { Column } from '../../columns/column.ts';
import { concat } from '../../columns/concat.ts';
import { retain } from '../../columns/select.ts';
import { type Lender, lenderFor } from '../../columns/slabs.ts';
import { taskRepeats } from '../../exec/aggregate/combine-policy.ts';
import { KeySampler } from '../../exec/shuffle/range-bounds.ts';
import { type KeySample, ShuffleWriter } from '../../exec/shuffle/writer.ts';
import type { Memory, Segment, SpillStore } from '../../exec/spill/memory.ts';
import { isDivisible } from '../../kernels/group/divider.ts';
import type { Program, Task, TaskResult } from './task.ts';

/** Up to this many morsels of states cost less to merge on one thread than to partition. */
const MAX_UNPARTITIONED_MORSELS = 2;
/** Partitioning states costs more than merging them, so it takes more threads than this to gain from it. */
const FEW_THREADS = 2;
const FRAME_BYTES = 4 << 20;
const MAX_BUFFERED_BYTES = 32 << 20;

/** How many states a task may return unpartitioned, for the calling thread to merge. */
function maxUnpartitionedRows({ mergesEagerly, settings: { tuning, memory } }: Program): number {
  if (!mergesEagerly) return 0;
  return Math.max(
    MAX_UNPARTITIONED_MORSELS * tuning.morselRows,
    memory.threads <= FEW_THREADS ? tuning.cachedGroups : 0,
  );
}

export type Output = Pick<TaskResult, 'blocks' | 'unpartitioned' | 'sample' | 'heldBytes'>;

/**
 * Gathers a task's batches into one block for each partition of the shuffle. If they come to more bytes than the task
 * may keep in memory, all of them go to the spill store. Whoever makes one releases it.
 */
export class TaskOutput {
  readonly #program: Program;
  readonly #memory: Memory;
  readonly #openSpillStore: () => Promise<SpillStore>;
  readonly #keep: number;
  readonly #writer: ShuffleWriter | undefined;
  readonly #held: Column[][];
  #heldBytes = 0;
  /** Undefined once the output has to be partitioned. */
  #unpartitioned: Column[] | undefined = [];
  #rows = 0;
  #written: Segment[][] | undefined;

  constructor(program: Program, task: Omit<Task, 'plan'>, memory: Memory, openSpillStore = () => memory.spillStore()) {
    this.#program = program;
    this.#memory = memory;
    this.#openSpillStore = openSpillStore;
    this.#keep = task.keep ?? Infinity;
    this.#writer =
      program.partitioning &&
      new ShuffleWriter(program.partitioning, task.partition, !program.settings.noKernels, task.bounds);
    this.#held = this.#writer?.blocks ?? [[]];
  }

  /** Returns true when it is time to `flush`. `rowsRead` counts the task's input so far. */
  add(batch: Column, rowsRead = 0): boolean {
    const bytes = this.#keep === Infinity && !this.#program.lease ? 0 : this.#memory.bytesOf(batch);
    this.#rows += batch.length;
    const isFew =
      this.#rows <= maxUnpartitionedRows(this.#program) && taskRepeats(this.#rows, rowsRead, this.#program.settings);
    if (this.#unpartitioned && isFew && isDivisible(batch))
      this.#unpartitioned.push(concat([batch], { place: this.#lenderFor(bytes) }));
    else {
      this.#partitionHeld();
      this.#place(batch, bytes);
    }
    if (this.#keep === Infinity) return false;
    this.#heldBytes += bytes;
    const buffered = Math.min(this.#memory.spillThreshold, MAX_BUFFERED_BYTES);
    return this.#heldBytes > (this.#written ? buffered : Math.max(this.#keep, buffered));
  }

  async flush(): Promise<void> {
    this.#partitionHeld();
    const blocks = this.#held.map((block) => block.splice(0));
    const segments = await (await this.#openSpillStore()).write(blocks, FRAME_BYTES);
    this.#written = segments.map((block, i) => (this.#written?.[i] ?? []).concat(block));
    this.#heldBytes = 0;
  }

  async finish(): Promise<Output> {
    const sample = this.#program.samples ? await this.#sample() : undefined;
    const unpartitioned = (): Column[] | undefined => (this.#unpartitioned?.length ? this.#unpartitioned : undefined);
    const holdsAny = unpartitioned() || this.#held.some(({ length }) => length > 0);
    if (this.#written || (this.#heldBytes >= this.#keep && holdsAny)) await this.flush();
    return { blocks: this.#written ?? this.#held, unpartitioned: unpartitioned(), sample, heldBytes: this.#heldBytes };
  }

  release(): void {
    this.#writer?.release();
  }

  /** Allocates from the job's shared slabs. Undefined if it has none, or the batch is too small to gain from them. */
  #lenderFor(bytes: number): Lender | undefined {
    const { lease, settings } = this.#program;
    return lease && !this.#written && bytes >= settings.tuning.morselRows * 8 ? lenderFor(lease) : undefined;
  }

  #place(batch: Column, bytes: number): void {
    const lend = this.#lenderFor(bytes);
    if (this.#writer) this.#writer.add(batch, lend);
    else this.#held[0].push(lend && isDivisible(batch) ? concat([batch], { place: lend }) : retain(batch));
  }

  #partitionHeld(): void {
    for (const batch of this.#unpartitioned ?? []) this.#place(batch, this.#memory.bytesOf(batch));
    this.#unpartitioned = undefined;
  }

  async #sample(): Promise<KeySample> {
    const [written, held] = [this.#written?.[0] ?? [], this.#held[0]];
    const rows = written.concat(held).reduce((total, { length }) => total + length, 0);
    const sampler = new KeySampler(rows, this.#program.operation);
    if (written.length > 0) for await (const batch of (await this.#openSpillStore()).read(written)) sampler.add(batch);
    for (const batch of held) sampler.add(batch);
    return sampler.sample;
  }
}
