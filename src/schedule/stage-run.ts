import type { Column } from '../columns/column.ts';
import type { Closures } from '../compile/closure.ts';
import type { Budget } from '../kernels/arena.ts';
import { GroupTable } from '../operators/combine.ts';
import { locate } from '../operators/locate.ts';
import { type Division, ShuffleWriter } from '../operators/shuffle-writer.ts';
import { type Method, type StageContext, TaskContext } from '../operators/task-context.ts';
import type { CombineStep, Step } from '../plan/steps.ts';
import type { Place, StageWork } from './executor.ts';
import type { JobControl } from './job-control.ts';
import { type SplitReader, TaskRun } from './run-task.ts';
import type { Program, Task, TaskResult } from './task.ts';

/** What a stage needs of its job. */
export interface StageHost {
  readonly closures: Closures;
  readonly budget: Budget;
  readonly control: JobControl;
  readonly readSplit: SplitReader;
  noteMethods(step: Step, methods: readonly Method[]): void;
  taskFinished(result: TaskResult, done: number): void;
}

/** Records the results of a stage's tasks, wherever they ran, and runs those that stay on the calling thread. */
export class StageRun implements StageWork {
  readonly results: TaskResult[] = [];
  readonly places: Place[] = [];
  readonly #host: StageHost;
  readonly #context: StageContext;
  readonly #commits: (() => void)[] = [];
  readonly #lead: LeadingMerge | undefined;
  #watch: (() => void) | undefined;
  #done = 0;

  constructor(
    readonly program: Program,
    readonly count: number,
    readonly task: (index: number) => Task,
    host: StageHost,
    merge?: CombineStep,
  ) {
    const { closures, budget, control } = host;
    const pause = (): Promise<void> | undefined => {
      this.#watch?.();
      return control.pause();
    };
    this.#host = host;
    this.#context = { settings: program.settings, closures, budget, groupCounts: new Map(), pause };
    this.#lead = merge && count > 1 ? new LeadingMerge(merge, this.#context) : undefined;
  }

  get closures(): Closures {
    return this.#host.closures;
  }

  get signal(): AbortSignal {
    return this.#host.control.signal;
  }

  start(index: number): TaskRun {
    return new TaskRun(this.program, this.task(index), this.#context, this.#host.readSplit);
  }

  async runHere(index: number, watch?: (run: TaskRun) => void): Promise<TaskRun> {
    const run = this.start(index);
    this.#watch = watch && (() => watch(run));
    const result = await run.run(this.#lead?.tasks === index ? this.#lead.absorbing(run) : undefined);
    if (this.#lead?.tasks === index) this.#lead.advance();
    this.#watch = undefined;
    this.finish(index, result, 'calling thread', () => run.context.tally.commit());
    return run;
  }

  finish(index: number, result: TaskResult, place: Place, commit: () => void): void {
    this.results[index] = result;
    this.places[index] = place;
    this.#commits[index] = commit;
    this.program.steps.forEach((step, i) => {
      this.#host.noteMethods(step, result.methods[i]);
    });
    this.#host.taskFinished(result, ++this.#done);
  }

  /** Call it when every task has finished. The first task's result then holds the blocks of all the merged ones. */
  async settle(): Promise<void> {
    const lead = this.#lead;
    if (!lead || lead.tasks === 0) return;
    this.results[0] = { ...this.results[0], blocks: await lead.divide(this.program.division as Division) };
    for (const [step, methods] of lead.context.methods) this.#host.noteMethods(step, methods);
  }

  /** Call it however the stage ends. Accumulators get their shares in partition order, so that their bits repeat. */
  close(): void {
    for (const commit of this.#commits.splice(0)) commit?.();
    this.#lead?.close();
  }
}

/** Beyond this, merging would shrink little, and is quicker in the shuffle's small tables than in one large one. */
const MOST_GROUPS_PER_ROW = 0.9;

/**
 * Merges the states of the first tasks as they finish, for as long as they run here in order. That is the start of the
 * very fold that the shuffle's readers would do, but the states never leave kernel memory and are not held apart.
 */
class LeadingMerge {
  tasks = 0;
  readonly context: TaskContext;
  readonly #table: GroupTable;
  readonly #morselRows: number;
  #declined = false;

  constructor(step: CombineStep, stage: StageContext) {
    this.context = new TaskContext(stage);
    this.#table = new GroupTable(step, this.context);
    this.#morselRows = stage.settings.tuning.morselRows;
  }

  /** Takes the batches of the next task, and says so, unless hardly any of its keys repeated. */
  absorbing(run: TaskRun): (batch: Column) => boolean {
    return (batch) => {
      this.#declined ||=
        this.tasks === 0 &&
        run.context.groupsMade > MOST_GROUPS_PER_ROW * Math.max(run.context.rowsRead, this.#morselRows);
      if (!this.#declined) this.#table.add(batch);
      return !this.#declined;
    };
  }

  advance(): void {
    if (!this.#declined) this.tasks++;
  }

  async divide(division: Division): Promise<Column[][]> {
    const writer = new ShuffleWriter(division, 0);
    try {
      for await (const batch of this.#table.drain()) writer.add(batch);
    } catch (thrown) {
      throw locate(thrown, division.operation, 0);
    }
    return writer.blocks;
  }

  close(): void {
    this.context.tally.commit();
    this.#table.release();
  }
}
