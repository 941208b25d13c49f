import { atOnce, type Sliced } from '../../base/slices.ts';
import type { Column } from '../../columns/column.ts';
import { GroupTable } from '../../exec/aggregate/combine.ts';
import { mergesRowsFaster, needsTablePerPartition, taskRepeats } from '../../exec/aggregate/combine-policy.ts';
import { PartitionedInput } from '../../exec/aggregate/partitioned-input.ts';
import { locate } from '../../exec/locate.ts';
import { memoryOf } from '../../exec/spill/memory.ts';
import { type Batches, type StageContext, TaskContext } from '../../exec/task-context.ts';
import { describeFold, leafFolds } from '../../plan/physical/folds.ts';
import type { CombineStep } from '../../plan/physical/steps.ts';
import type { Program } from './task.ts';
import { type Output, TaskOutput } from './task-output.ts';

/** Rows wait for their partitions' tables until they come to this many bytes for each of `cachedGroups`. */
const WAITING_BYTES_PER_GROUP = 32;

/**
 * Merges the states of a stage's tasks on the calling thread, as they finish, so that they need not all be partitioned
 * and held until the shuffle is read. It takes tasks strictly in order from the first, which makes it the start of the
 * very fold that the shuffle's readers would do: the result is the same however many tasks it takes.
 */
export class EagerMerge {
  /** How many tasks it has merged in full, which is also the index of the only task that it can take next. */
  tasks = 0;
  readonly context: TaskContext;
  readonly #step: CombineStep;
  readonly #program: Program;
  #tables: GroupTable[] = [];
  /** With many groups there is a table for each partition. This holds a task's states until each table has its turn. */
  #waiting: PartitionedInput | undefined;
  #waitingBytes = 0;
  #prefersRows = false;
  /** Once it has turned a batch down, it takes no more. */
  #declined: boolean;

  constructor(step: CombineStep, program: Program, stage: StageContext) {
    this.context = new TaskContext(stage);
    this.#step = step;
    this.#program = program;
    // Lists of every value are no smaller for being merged.
    this.#declined = leafFolds(step.fold).some((leaf) => leaf.kind === 'builtin' && describeFold(leaf).mergesLate);
  }

  get isEmpty(): boolean {
    return this.#tables.length === 0;
  }

  /** Whether the next task had better hand over its rows than combine them. The result is the same either way. */
  get takesRows(): boolean {
    return this.#prefersRows && !this.#declined;
  }

  /**
   * Takes a batch of the next task and returns true, unless hardly any of its keys repeated or memory is full.
   * It can stop in the middle of a task: the rest goes into that task's own blocks, which come after these.
   */
  absorb(batch: Column, { rowsRead, groupsMade }: Pick<TaskContext, 'rowsRead' | 'groupsMade'>): boolean {
    this.#declined ||= (this.isEmpty && !taskRepeats(groupsMade, rowsRead, this.#program.settings)) || this.#isFull();
    if (this.#declined) return false;
    if (this.isEmpty) this.#openTables(groupsMade, rowsRead);
    if (!this.#waiting) this.#tables[0].add(batch);
    else {
      const memory = memoryOf(this.context);
      const most = Math.min(
        this.#program.settings.tuning.cachedGroups * WAITING_BYTES_PER_GROUP,
        memory.spillThreshold,
      );
      if (this.#waitingBytes > most) atOnce(this.#mergeWaiting());
      this.#waiting.add(batch);
      this.#waitingBytes += memory.bytesOf(batch);
    }
    return true;
  }

  /** Call it when the task that was being absorbed has finished. */
  async advance(): Promise<void> {
    for (const _ of this.#mergeWaiting()) await this.context.stage.pause();
    if (!this.#declined) this.tasks++;
  }

  /** The merged states, as blocks of the shuffle. Beyond `keep` bytes they are spilled. */
  async finish(keep: number): Promise<Output> {
    return this.toBlocks(this.#drain(), 0, keep);
  }

  /** Partitions any states of this stage into blocks of the shuffle. */
  async toBlocks(states: Iterable<Column> | Batches, partition: number, keep: number): Promise<Output> {
    const program = { ...this.#program, mergesEagerly: false };
    const output = new TaskOutput(program, { partition, keep }, memoryOf(this.context));
    try {
      for await (const batch of states) if (output.add(batch)) await output.flush();
      return await output.finish();
    } catch (thrown) {
      throw locate(thrown, this.#step.operation, partition);
    } finally {
      output.release();
    }
  }

  close(): void {
    this.context.tally.commit();
    this.#waiting?.release();
    for (const table of this.#tables) table.release();
  }

  *#mergeWaiting(): Sliced<void> {
    for (const [partition, batches] of this.#waiting?.take() ?? []) {
      try {
        for (const batch of batches) this.#tables[partition].add(batch);
      } catch (thrown) {
        throw locate(thrown, this.#step.operation, partition);
      }
      yield;
    }
    this.#waiting?.clear();
    this.#waitingBytes = 0;
  }

  async *#drain(): Batches {
    for (const table of this.#tables) {
      yield* table.drain();
      table.release();
    }
  }

  #isFull(): boolean {
    const { tableBytes, spillThreshold } = memoryOf(this.context);
    return (
      this.#tables.some((table) => table.isFull) || (this.#waiting !== undefined && tableBytes > 2 * spillThreshold)
    );
  }

  #openTables(groups: number, rows: number): void {
    const { partitioning, settings } = this.#program;
    this.#prefersRows =
      this.#step.isAssociative === true && !settings.noKernels && mergesRowsFaster(groups, rows, settings);
    const partitions = partitioning?.partitions ?? Infinity;
    if (needsTablePerPartition(groups, partitions, settings))
      this.#waiting = new PartitionedInput(this.#step.operation, partitions);
    const length = this.#waiting ? partitions : 1;
    this.#tables = Array.from({ length }, () => new GroupTable(this.#step, this.context, length === 1));
  }
}
