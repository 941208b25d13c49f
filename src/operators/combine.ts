import { type Column, pairColumn } from '../columns/column.ts';
import { splitPairs } from '../columns/from-values.ts';
import { leafColumns } from '../columns/measure.ts';
import type { Arena } from '../kernels/arena.ts';
import { kernelsInPlace } from '../kernels/in-place.ts';
import type { Fold } from '../plan/folds.ts';
import type { CombineStep, FoldStep } from '../plan/steps.ts';
import type { Accumulator } from './accumulator.ts';
import { definitionOf } from './folds/builtins.ts';
import { openAccumulator } from './folds/product.ts';
import { Grouper } from './grouper.ts';
import type { ResumedFold } from './spill/index.ts';
import { memoryOf } from './spill/memory.ts';
import { TableWeight } from './spill/table-weight.ts';
import type { Batches, Method, TaskContext } from './task-context.ts';

export function accumulatorFor(
  step: CombineStep | FoldStep,
  task: TaskContext,
  arena: Arena,
  { fold = step.fold, watch }: { fold?: Fold; watch?: (method: Method) => void } = {},
): Accumulator {
  const { operation, phase } = step;
  return openAccumulator(fold, {
    task,
    arena,
    operation,
    inOrder: phase === 'merge',
    note(method) {
      task.note(step, method);
      watch?.(method);
    },
  });
}

const GATHERING_FOLDS = ['list', 'mergeLists', 'distinct', 'mergeDistinct'];

/** Whether a state can grow with the rows of its group. */
function mayGather(fold: Fold): boolean {
  if (fold.kind === 'product') return fold.parts.some((part) => mayGather(part.fold));
  return fold.kind === 'function' || GATHERING_FOLDS.includes(fold.name);
}

const isUsers = (fold: Fold): boolean =>
  fold.kind === 'product' ? fold.parts.every((part) => isUsers(part.fold)) : fold.kind === 'function';

/** The states of a keyed fold. Whoever makes one releases it. */
export class GroupTable {
  readonly #step: CombineStep;
  readonly #task: TaskContext;
  readonly #weight: TableWeight;
  readonly #grouper: Grouper;
  readonly #accumulator: Accumulator;
  readonly #mayGather: boolean;
  /** How many parts of the fold keep their states in JavaScript. */
  #plainParts = 0;
  /** Users' functions that run as written can show their states and go on. Some of the other accumulators cannot. */
  #showsStates: boolean;

  constructor(step: CombineStep, task: TaskContext) {
    this.#step = step;
    this.#task = task;
    this.#weight = new TableWeight(memoryOf(task));
    this.#mayGather = mayGather(step.fold);
    this.#showsStates = isUsers(step.fold);
    this.#grouper = new Grouper(this.#weight.arena, task.settings, task.stage.groupCounts.get(step));
    this.#accumulator = accumulatorFor(step, task, this.#weight.arena, {
      watch: ({ engine }) => {
        if (engine === 'javascript') this.#plainParts++;
        else this.#showsStates = false;
      },
    });
  }

  /** It assumes that states in JavaScript hold on to every value, unless they can be looked at and prove smaller. */
  get isFull(): boolean {
    if (!this.#weight.isFull) return false;
    if (!this.#showsStates) return true;
    this.#weight.correct(this.#accumulator.states(0, this.#grouper.count));
    // Well below its room, or else it would be weighed again at once.
    return this.#weight.estimate > memoryOf(this.#task).room / 2 || this.#weight.isFull;
  }

  add(pairs: Column): void {
    const [keys, values] = splitPairs(pairs, this.#step.operation);
    const known = this.#grouper.count;
    const groups = this.#grouper.groupsOf(keys);
    this.#accumulator.add(values, groups);
    const { count } = groups;
    if (count > known) this.#weight.open(count - known, keys, this.#plainParts);
    if (this.#mayGather && this.#plainParts > 0) this.#weight.gather(values);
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
    this.#weight.arena.release();
  }
}

export async function* combine(input: Batches, step: CombineStep, task: TaskContext): Batches {
  let table: GroupTable | undefined = new GroupTable(step, task);
  let resumed: ResumedFold | undefined;
  try {
    for await (const batch of input) {
      if (table?.isFull) {
        resumed = new (await import('./spill/index.ts')).ResumedFold(step, task);
        await resumed.takeOver(table);
        table = undefined;
      }
      if (table) table.add(batch);
      else await resumed?.add(batch);
    }
    yield* (table ?? (resumed as ResumedFold)).drain();
  } finally {
    table?.release();
    if (resumed) await resumed.release();
  }
}

function hasZero(fold: Fold): boolean {
  if (fold.kind === 'product') return true;
  const { kind } = definitionOf(fold).seed;
  return kind === 'zero' || kind === 'make';
}

/** A column that is read where it lies needs no room in the caches, so only cancelling limits the size of a batch. */
const MORSELS_IN_PLACE = 512;

const isOnePass = ({ detail }: Method): boolean => detail === 'sum' || detail === 'count';

export async function* foldAll(input: Batches, step: FoldStep, task: TaskContext): Batches {
  const arena = task.newArena();
  try {
    const accumulator = accumulatorFor(step, task, arena);
    let hasState = hasZero(step.fold);
    for await (const batch of input) {
      accumulator.add(batch, { ids: undefined, count: 1 });
      if (
        task.methods.size === 1 &&
        task.methods.get(step)?.every(isOnePass) &&
        leafColumns(batch).every(kernelsInPlace)
      )
        task.lengthenBatches(MORSELS_IN_PLACE);
      hasState = true;
    }
    if (hasState) yield accumulator.states(0, 1);
  } finally {
    arena.release();
  }
}
