import { locate } from '../../exec/locate.ts';
import { type Method, type PartWriter, type StageContext, StageTables } from '../../exec/task-context.ts';
import type { Closures } from '../../jit/analyze/closure.ts';
import type { CombineStep, Step } from '../../plan/physical/steps.ts';
import type { LocalFunctions } from '../closures/local-functions.ts';
import { EagerMerge } from '../task/eager-merge.ts';
import { type SplitReader, TaskRun } from '../task/run-task.ts';
import type { Program, Task, TaskResult } from '../task/task.ts';
import type { Place, StageWork } from './executor.ts';
import type { JobControl } from './job-control.ts';
import type { JobMemory } from './job-memory.ts';

/** What a stage needs of its job. */
export interface StageHost {
  readonly closures: Closures;
  readonly functions: LocalFunctions;
  readonly memory: JobMemory;
  readonly control: JobControl;
  readonly readSplit: SplitReader;
  readonly write: PartWriter;
  noteMethods(step: Step, methods: readonly Method[]): void;
  taskFinished(result: TaskResult, done: number): void;
}

/** Records the results of a stage's tasks, wherever they ran, and runs those that stay on the calling thread. */
export class StageRun implements StageWork {
  readonly results: TaskResult[] = [];
  readonly places: Place[] = [];
  readonly #host: StageHost;
  readonly #context: StageContext;
  readonly #merge: CombineStep | undefined;
  readonly #commits: (() => void)[] = [];
  readonly #eagerMerge: EagerMerge | undefined;
  #watch: (() => void) | undefined;
  #done = 0;

  constructor(
    readonly program: Program,
    readonly count: number,
    readonly task: (index: number) => Task,
    host: StageHost,
    merge?: CombineStep,
  ) {
    const { closures, control, functions } = host;
    const { budget } = host.memory;
    const pause = (): Promise<void> | undefined => {
      this.#watch?.();
      return control.pause();
    };
    this.#host = host;
    this.#context = {
      settings: program.settings,
      closures,
      budget,
      groupCounts: new Map(),
      tables: new StageTables(),
      signal: control.signal,
      write: host.write,
      pause,
    };
    this.#merge = merge;
    this.#eagerMerge =
      merge && count > 1 ? new EagerMerge(functions.localise(merge), program, this.#context) : undefined;
  }

  get closures(): Closures {
    return this.#host.closures;
  }

  get signal(): AbortSignal {
    return this.#host.control.signal;
  }

  /** After `settle`: whether the eager merge took every task, so that each key is left with one state. */
  get isMerged(): boolean {
    return this.#eagerMerge?.tasks === this.count;
  }

  isReadyToSend(): boolean {
    return this.#host.functions.areReadyToSend(this.program.steps);
  }

  /** The tasks from `start` up to `end`, numbered from 0. */
  part(start: number, end: number): StageWork {
    return {
      program: this.program,
      closures: this.closures,
      count: end - start,
      signal: this.signal,
      task: (index) => this.task(start + index),
      isReadyToSend: () => this.isReadyToSend(),
      runHere: (index, watch) => this.runHere(start + index, watch),
      finish: (index, ...outcome) => this.finish(start + index, ...outcome),
    };
  }

  start(index: number): TaskRun {
    const steps = this.program.steps.map((step) => this.#host.functions.localise(step));
    return new TaskRun({ ...this.program, steps }, this.task(index), this.#context, this.#host.readSplit);
  }

  async runHere(index: number, watch?: (run: TaskRun) => void): Promise<TaskRun> {
    const run = this.start(index);
    this.#watch = watch && (() => watch(run));
    const eagerMerge = this.#eagerMerge?.tasks === index ? this.#eagerMerge : undefined;
    run.context.feedsMerge = eagerMerge?.takesRows === true;
    const result = await run.run(eagerMerge && ((batch) => eagerMerge.absorb(batch, run.context)));
    await eagerMerge?.advance();
    this.#watch = undefined;
    this.finish(index, result, 'calling thread', () => run.context.tally.commit());
    return run;
  }

  finish(index: number, result: TaskResult, place: Place, commit: () => void): void {
    this.results[index] = result;
    this.places[index] = place;
    this.#commits[index] = commit;
    this.#host.memory.hold(result);
    this.#host.functions.taskFinished();
    this.program.steps.forEach((step, i) => {
      this.#host.noteMethods(step, result.methods[i]);
    });
    this.#host.taskFinished(result, ++this.#done);
  }

  /**
   * Call it when every task has finished. It offers the eager merge the states that workers left unpartitioned, and
   * partitions those that it declines. The merged states then go at the front of the first task's blocks.
   */
  async settle(): Promise<void> {
    const eagerMerge = this.#eagerMerge;
    if (!eagerMerge) return;
    for (const [index, result] of this.results.entries()) {
      const { blocks, rowsRead } = result;
      const unpartitioned = [...(result.unpartitioned ?? [])];
      if (eagerMerge.tasks === index && blocks.every(({ length }) => length === 0)) {
        const groupsMade = unpartitioned.reduce((total, { length }) => total + length, 0);
        try {
          while (unpartitioned.length > 0 && eagerMerge.absorb(unpartitioned[0], { rowsRead, groupsMade }))
            unpartitioned.shift();
        } catch (thrown) {
          throw locate(thrown, this.program.operation, index);
        }
        await eagerMerge.advance();
      }
      if (!result.unpartitioned) continue;
      const rest =
        unpartitioned.length === 0 ? blocks : (await eagerMerge.toBlocks(unpartitioned, index, Infinity)).blocks;
      this.results[index] = { ...result, unpartitioned: undefined, blocks: rest };
      await this.#context.pause();
    }
    if (eagerMerge.isEmpty) return;
    const [first] = this.results;
    const { blocks, heldBytes } = await eagerMerge.finish(this.#host.memory.allowance(1));
    this.#host.memory.hold({ heldBytes, spilled: false });
    this.results[0] = {
      ...first,
      blocks: blocks.map((block, i) => block.concat(first.blocks[i])),
      heldBytes: heldBytes + first.heldBytes,
    };
    for (const methods of eagerMerge.context.methods.values()) this.#host.noteMethods(this.#merge as Step, methods);
  }

  /** Call it however the stage ends. Accumulators are updated in partition order, so that float sums repeat. */
  close(): void {
    for (const commit of this.#commits.splice(0)) commit?.();
    this.#eagerMerge?.close();
    this.#context.tables.release();
  }
}
