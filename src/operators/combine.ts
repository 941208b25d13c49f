import { type Column, pairColumn } from '../columns/column.ts';
import { splitPairs } from '../columns/from-values.ts';
import type { Arena } from '../kernels/arena.ts';
import type { Fold } from '../plan/folds.ts';
import type { CombineStep, FoldStep } from '../plan/steps.ts';
import type { Accumulator } from './accumulator.ts';
import { definitionOf } from './folds/builtins.ts';
import { openAccumulator } from './folds/product.ts';
import { Grouper } from './grouper.ts';
import type { Batches, TaskContext } from './task-context.ts';

function accumulatorFor(step: CombineStep | FoldStep, task: TaskContext, arena: Arena): Accumulator {
  const { fold, operation, phase } = step;
  return openAccumulator(fold, {
    task,
    arena,
    operation,
    inOrder: phase === 'merge',
    note: (method) => task.note(step, method),
  });
}

/** The states of a keyed fold. Whoever makes one releases it. */
export class GroupTable {
  readonly #step: CombineStep;
  readonly #task: TaskContext;
  readonly #arena: Arena;
  readonly #grouper: Grouper;
  readonly #accumulator: Accumulator;

  constructor(step: CombineStep, task: TaskContext) {
    this.#step = step;
    this.#task = task;
    this.#arena = task.newArena();
    this.#grouper = new Grouper(this.#arena, task.settings, task.stage.groupCounts.get(step));
    this.#accumulator = accumulatorFor(step, task, this.#arena);
  }

  add(pairs: Column): void {
    const [keys, values] = splitPairs(pairs, this.#step.operation);
    const ids = this.#grouper.assign(keys);
    this.#accumulator.add(values, { ids, count: this.#grouper.count });
  }

  /** [key, state] for every group. Nothing is added afterwards. */
  async *drain(): Batches {
    const { count } = this.#grouper;
    const { stage, groupsPerBatch: rows } = this.#task;
    stage.groupCounts.set(this.#step, count);
    this.#task.groupsMade = count;
    for (let start = 0; start < count; start += rows) {
      await stage.pause();
      const end = Math.min(count, start + rows);
      yield pairColumn(this.#grouper.keys(start, end), this.#accumulator.states(start, end));
    }
  }

  release(): void {
    this.#arena.release();
  }
}

export async function* combine(input: Batches, step: CombineStep, task: TaskContext): Batches {
  const table = new GroupTable(step, task);
  try {
    for await (const batch of input) table.add(batch);
    yield* table.drain();
  } finally {
    table.release();
  }
}

function hasZero(fold: Fold): boolean {
  if (fold.kind === 'product') return true;
  const { kind } = definitionOf(fold).seed;
  return kind === 'zero' || kind === 'make';
}

export async function* foldAll(input: Batches, step: FoldStep, task: TaskContext): Batches {
  const arena = task.newArena();
  try {
    const accumulator = accumulatorFor(step, task, arena);
    let hasState = hasZero(step.fold);
    for await (const batch of input) {
      accumulator.add(batch, { ids: undefined, count: 1 });
      hasState = true;
    }
    if (hasState) yield accumulator.states(0, 1);
  } finally {
    arena.release();
  }
}
