import { callbackFailed, FoldsparError } from '../base/errors.ts';
import type { Column } from '../columns/column.ts';
import type { Budget } from '../kernels/arena.ts';
import { boundsFrom, type KeySample } from '../operators/shuffle-writer.ts';
import { type Batches, type Method, withMethod } from '../operators/task-context.ts';
import type { PlanNode, ShuffleNode } from '../plan/nodes.ts';
import type { CombineStep, Step } from '../plan/steps.ts';
import type { Engine } from './engine.ts';
import { JobControl } from './job-control.ts';
import { JobPlan } from './job-plan.ts';
import { Recipes, runOf, type ShuffleBlocks } from './recipes.ts';
import type { JobReport, StageReport } from './reports.ts';
import { StageRun } from './stage-run.ts';
import type { Stage } from './stages.ts';
import type { Program, Task, TaskResult } from './task.ts';

/** A round of tasks. A stage is one, and some shuffles add a second. */
interface Round {
  readonly number: number;
  readonly program: Program;
  readonly count: number;
  readonly task: (index: number) => Task;
  readonly recipes?: Recipes;
  readonly merge?: CombineStep;
}

/** One action: runs the stages of a lineage in order, holding their shuffles until it ends. */
export class Job {
  readonly control: JobControl;
  readonly #engine: Engine;
  readonly #action: string;
  readonly #plan: JobPlan;
  readonly #budget: Budget;
  readonly #shuffles = new Map<ShuffleNode, ShuffleBlocks>();
  readonly #methods = new Map<Step, Method[]>();
  readonly #finished: (Omit<StageReport, 'steps'> & Pick<Program, 'steps'>)[] = [];
  readonly #began = performance.now();

  constructor(engine: Engine, action: string, root: PlanNode, signal?: AbortSignal) {
    this.#engine = engine;
    this.#action = action;
    this.#plan = new JobPlan(root, engine);
    this.#budget = { limit: this.#plan.settings.memoryLimit, used: 0 };
    this.control = new JobControl(action, engine.tuning.sliceMillis, signal);
  }

  /** The batches of these partitions of the result, or of all of them. */
  async collect(partitions?: readonly number[]): Promise<Column[]> {
    const results = await this.#execute(await this.#lastRound(partitions));
    return results.flatMap(({ blocks }) => blocks[0]);
  }

  /** The result a batch at a time. Its last stage runs on the calling thread, as far as it is read. */
  async *stream(): Batches {
    const round = await this.#lastRound();
    const began = performance.now();
    const stage = this.#open(round);
    try {
      for (let index = 0; index < round.count; index++) {
        const run = stage.start(index);
        yield* run.batches();
        stage.finish(index, run.result(), 'calling thread', () => run.context.tally.commit());
      }
      this.#record(round, stage, began);
    } finally {
      stage.close();
    }
  }

  report(error?: { readonly thrown: unknown }): JobReport {
    const cancelled = error?.thrown instanceof FoldsparError && error.thrown.code === 'CANCELLED';
    const stages = this.#finished.map(({ steps, ...stage }) => ({
      ...stage,
      steps: steps.flatMap((step) =>
        (this.#methods.get(step) ?? []).map((method) => ({ operation: step.operation, ...method })),
      ),
    }));
    const status = error ? (cancelled ? 'cancelled' : 'failed') : 'succeeded';
    return { action: this.#action, status, milliseconds: performance.now() - this.#began, stages };
  }

  /** Runs every stage but the last. */
  async #lastRound(partitions?: readonly number[]): Promise<Round> {
    const { stages } = this.#plan;
    for (const stage of stages) if (stage.output) await this.#writeShuffle(stage, stage.output);
    return this.#roundOf(stages[stages.length - 1], partitions);
  }

  #roundOf(stage: Stage, partitions?: readonly number[]): Round {
    const recipes = new Recipes(stage.steps, this.#plan, this.#shuffles);
    const task = (index: number): Task => {
      const partition = partitions?.[index] ?? index;
      return { partition, recipe: recipes.of(stage.root, partition) };
    };
    const [program, count] = [this.#plan.programOf(stage), partitions?.length ?? stage.root.partitions];
    return { number: this.#finished.length, program, count, task, recipes, merge: stage.output?.merge };
  }

  async #writeShuffle(stage: Stage, node: ShuffleNode): Promise<void> {
    const { placement, partitions, operation, merge } = node;
    const { settings } = this.#plan;
    let results = await this.#execute(this.#roundOf(stage));
    if (placement.kind === 'range') {
      const kept = results;
      const bounds = boundsFrom(
        operation,
        kept.map(({ sample }) => sample as KeySample),
        placement.order,
        partitions,
      );
      results = await this.#execute({
        number: this.#finished.length,
        program: { operation, settings, steps: [], division: { operation, placement, partitions } },
        count: kept.length,
        task: (partition) => ({
          partition,
          bounds,
          recipe: { kind: 'batches', operation, batches: kept[partition].blocks[0] },
        }),
      });
    }
    const blocksOf = (partition: number): (readonly Column[])[] =>
      placement.kind === 'gather'
        ? runOf(partition, partitions, results.length).map((writer) => results[writer].blocks[0])
        : results.map(({ blocks }) => blocks[partition] ?? []);
    this.#shuffles.set(
      node,
      Array.from({ length: partitions }, (_, partition) => blocksOf(partition)),
    );
    if (!merge || !this.#plan.isReadAgain(node)) return;

    // A merge may change the states that it reads, so it must happen once.
    const recipes = new Recipes([merge], this.#plan, this.#shuffles);
    const merged = await this.#execute({
      number: this.#finished.length,
      program: { operation, settings, steps: [merge] },
      count: partitions,
      task: (partition) => ({ partition, recipe: recipes.computing(node, partition) }),
    });
    this.#shuffles.set(
      node,
      merged.map(({ blocks }) => blocks),
    );
  }

  async #execute(round: Round): Promise<readonly TaskResult[]> {
    this.control.check();
    const began = performance.now();
    const stage = this.#open(round);
    try {
      await this.#engine.executor.run(stage);
      await stage.settle();
      this.control.check();
      this.#record(round, stage, began);
      return stage.results;
    } finally {
      stage.close();
    }
  }

  #open({ number, program, count, task, recipes, merge }: Round): StageRun {
    const { cache, readSplit, onProgress } = this.#engine;
    const taskFinished = ({ cached }: TaskResult, done: number): void => {
      for (const { slot, partition, data } of cached)
        cache.store(recipes?.cacheSlots[slot] as PlanNode, partition, data);
      try {
        onProgress?.({ stage: number, done, total: count });
      } catch (thrown) {
        throw callbackFailed('onProgress', thrown);
      }
    };
    const noteMethods = (step: Step, methods: readonly Method[]): void => {
      this.#methods.set(step, methods.reduce(withMethod, this.#methods.get(step) ?? []));
    };
    const host = {
      closures: this.#plan.closures,
      budget: this.#budget,
      control: this.control,
      readSplit,
      noteMethods,
      taskFinished,
    };
    return new StageRun(program, count, task, host, merge);
  }

  #record({ number, program, count }: Round, { results, places }: StageRun, began: number): void {
    const rows = results.reduce((total, { rowsRead }) => total + rowsRead, 0);
    this.#finished.push({
      stage: number,
      tasks: count,
      rows,
      milliseconds: performance.now() - began,
      steps: program.steps,
      places,
    });
  }
}
