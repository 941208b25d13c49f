import { platform } from '#platform';
import { type Column, numberColumn } from '../columns/column.ts';
import { checkAttached, emptyFootprint, footprintOf } from '../columns/measure.ts';
import { retain, slice } from '../columns/select.ts';
import type { Budget } from '../kernels/arena.ts';
import { cachedForm } from '../operators/cached-form.ts';
import { cartesian, cogroup } from '../operators/cogroup.ts';
import { locate, locating } from '../operators/locate.ts';
import { ShuffleWriter, sampleKeys } from '../operators/shuffle-writer.ts';
import { applySteps } from '../operators/steps.ts';
import { type Batches, type StageContext, TaskContext } from '../operators/task-context.ts';
import type { FileSplit } from '../plan/nodes.ts';
import type { CachedPartition, Program, Recipe, Task, TaskResult } from './task.ts';

/** Reads a piece of a file. The entry points supply it, since io/ is above this layer. */
export type SplitReader = (
  split: FileSplit,
  columns: readonly string[],
  context: { readonly budget: Budget; readonly kernels: boolean },
) => Batches;

/** One attempt at a task, on this thread. */
export class TaskRun {
  readonly context: TaskContext;
  /** What it has put out so far. */
  readonly output = emptyFootprint();
  readonly #program: Program;
  readonly #task: Task;
  readonly #readSplit: SplitReader;
  readonly #cached: CachedPartition[] = [];

  constructor(program: Program, task: Task, stage: StageContext, readSplit: SplitReader) {
    this.context = new TaskContext(stage);
    this.#program = program;
    this.#task = task;
    this.#readSplit = readSplit;
  }

  /** Computes the partition and keeps it, divided as the program says, but for the batches that `divert` takes. */
  async run(divert?: (batch: Column) => boolean): Promise<TaskResult> {
    const { division, samples, operation } = this.#program;
    const writer = division && new ShuffleWriter(division, this.#task.partition, this.#task.bounds);
    const whole: Column[] = [];
    for await (const batch of this.batches()) {
      try {
        footprintOf([batch], this.output);
        if (divert?.(batch)) continue;
        if (writer) writer.add(batch);
        else whole.push(retain(batch));
      } catch (thrown) {
        throw locate(thrown, operation, this.#task.partition);
      }
    }
    return this.result(writer?.blocks ?? [whole], samples ? sampleKeys(whole, operation) : undefined);
  }

  batches(): Batches {
    return this.#open(this.#task.recipe);
  }

  /** Call it once the batches are drained. */
  result(blocks: TaskResult['blocks'] = [], sample?: TaskResult['sample']): TaskResult {
    const { rowsRead, methods } = this.context;
    return {
      blocks,
      sample,
      cached: this.#cached,
      rowsRead,
      methods: this.#program.steps.map((step) => methods.get(step) ?? []),
    };
  }

  #open(recipe: Recipe): Batches {
    const { context } = this;
    const inputs = 'inputs' in recipe ? recipe.inputs.map((input) => this.#open(input)) : [];
    switch (recipe.kind) {
      case 'batches':
        return this.#read(this.#morsels(recipe.batches, recipe.operation));
      case 'range':
        return this.#read(this.#numbers(recipe));
      case 'file':
        return this.#read(this.#file(recipe));
      case 'steps':
        return applySteps(
          inputs[0],
          recipe.steps.map((step) => this.#program.steps[step]),
          context,
          recipe.partition,
        );
      case 'concat':
        return oneAfterAnother(inputs);
      case 'cartesian':
        return cartesian(inputs[0], inputs[1], context);
      case 'cogroup':
        return locating(cogroup(inputs, recipe.operation, context, recipe.join), recipe.operation, recipe.partition);
      case 'cache':
        return this.#caching(inputs[0], recipe);
    }
  }

  /** Counts a source's rows, and gives the thread a chance to yield or stop before each batch. */
  async *#read(source: Iterable<Column> | Batches): Batches {
    await this.context.stage.pause();
    for await (const batch of source) {
      this.context.rowsRead += batch.length;
      if (batch.length > 0) yield batch;
      await this.context.stage.pause();
    }
  }

  #nextRows(): number {
    const { nextRows, settings } = this.context;
    this.context.nextRows = Math.min(nextRows * 2, settings.tuning.morselRows);
    return nextRows;
  }

  *#morsels(batches: readonly Column[], operation: string): Generator<Column> {
    for (const batch of batches) {
      for (let start = 0; start < batch.length; ) {
        checkAttached(batch, operation);
        const end = Math.min(batch.length, start + this.#nextRows());
        yield slice(batch, start, end);
        start = end;
      }
    }
  }

  *#numbers({ start, step, from, to }: Extract<Recipe, { kind: 'range' }>): Generator<Column> {
    const fitsWords = [start, step, start + to * step].every((bound) => bound === (bound | 0));
    for (let at = from; at < to; ) {
      const length = Math.min(to - at, this.#nextRows());
      const values = fitsWords ? new Int32Array(length) : new Float64Array(length);
      for (let i = 0; i < length; i++) values[i] = start + (at + i) * step;
      yield numberColumn(values);
      at += length;
    }
  }

  async *#file({ split, columns }: Extract<Recipe, { kind: 'file' }>): Batches {
    const { budget, settings } = this.context.stage;
    yield* this.#readSplit(split, columns, { budget, kernels: !settings.noKernels });
  }

  /** Reads from the cached form even now, so that the first run and later ones see the same batches. */
  async *#caching(input: Batches, { slot, partition }: Extract<Recipe, { kind: 'cache' }>): Batches {
    const { nextRows } = this.context;
    this.context.nextRows = this.context.settings.tuning.morselRows;
    const { groupsPerBatch } = this.context;
    this.context.groupsPerBatch = Infinity;
    const data = await cachedForm(input, platform.canShareMemory);
    this.context.groupsPerBatch = groupsPerBatch;
    this.#cached.push({ slot, partition, data });
    this.context.nextRows = nextRows;
    for (const morsel of this.#morsels([data], 'cache')) {
      yield morsel;
      await this.context.stage.pause();
    }
  }
}

async function* oneAfterAnother(inputs: readonly Batches[]): Batches {
  for (const input of inputs) yield* input;
}
