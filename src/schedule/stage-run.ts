import type { Column } from '../columns/column.ts';
import type { Closures } from '../compile/closure.ts';
import { GroupTable } from '../operators/combine.ts';
import { locate } from '../operators/locate.ts';
import { memoryOf } from '../operators/spill/memory.ts';
import { type Method, type StageContext, TaskContext } from '../operators/task-context.ts';
import type { CombineStep, Step } from '../plan/steps.ts';
import type { Place, StageWork } from './executor.ts';
import type { JobControl } from './job-control.ts';
import type { JobMemory } from './job-memory.ts';
import { type SplitReader, TaskRun } from './run-task.ts';
import type { Program, Task, TaskResult } from './task.ts';
import { TaskOutput } from './task-output.ts';

/** What a stage needs of its job. */
export interface StageHost {
  readonly closures: Closures;
  readonly memory: JobMemory;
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
    const { closures, control } = host;
    const { budget } = host.memory;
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
    this.#host.memory.hold(result);
    this.program.steps.forEach((step, i) => {
      this.#host.noteMethods(step, result.methods[i]);
    });
    this.#host.taskFinished(result, ++this.#done);
  }

  /** Call it when every task has finished. The first task's result then holds the blocks of all the merged ones. */
  async settle(): Promise<void> {
    const lead = this.#lead;
    if (!lead || lead.isEmpty) return;
    const [first] = this.results;
    const { blocks, heldBytes } = await lead.divide(this.program, this.#host.memory.allowance(1));
    this.#host.memory.hold({ heldBytes, spilled: false });
    this.results[0] = {
      ...first,
      blocks: blocks.map((block, i) => block.concat(first.blocks[i])),
      heldBytes: heldBytes + first.heldBytes,
    };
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
  isEmpty = true;
  readonly context: TaskContext;
  readonly #table: GroupTable;
  readonly #morselRows: number;
  #declined = false;

  constructor(step: CombineStep, stage: StageContext) {
    this.context = new TaskContext(stage);
    this.#table = new GroupTable(step, this.context);
    this.#morselRows = stage.settings.tuning.morselRows;
  }

  /**
   * Takes the batches of the next task, and says so, unless hardly any of its keys repeated or the table is full.
   * A task gives each key once, so it can stop in the middle of one: the rest goes into that task's own blocks.
   */
  absorbing(run: TaskRun): (batch: Column) => boolean {
    return (batch) => {
      this.#declined ||=
        this.tasks === 0 &&
        run.context.groupsMade > MOST_GROUPS_PER_ROW * Math.max(run.context.rowsRead, this.#morselRows);
      this.#declined ||= this.#table.isFull;
      if (this.#declined) return false;
      this.#table.add(batch);
      this.isEmpty = false;
      return true;
    };
  }

  advance(): void {
    if (!this.#declined) this.tasks++;
  }

  async divide(program: Program, keep: number): Promise<Pick<TaskResult, 'blocks' | 'heldBytes'>> {
    const output = new TaskOutput(program, { partition: 0, keep }, memoryOf(this.context));
    try {
      for await (const batch of this.#table.drain()) if (output.add(batch)) await output.flush();
      return await output.finish();
    } catch (thrown) {
      throw locate(thrown, program.operation, 0);
    }
  }

  close(): void {
    this.context.tally.commit();
    this.#table.release();
  }
}
