import type { Column } from '../../columns/column.ts';
import { concat } from '../../columns/concat.ts';
import { morsels, slice, take } from '../../columns/select.ts';
import { splitPairs } from '../../columns/values/from-values.ts';
import { Gatherer, residentConcat } from '../../kernels/gatherer.ts';
import { Holder } from '../../kernels/holder.ts';
import { Arena } from '../../kernels/memory/arena.ts';
import { Leaders } from '../../kernels/order/leaders.ts';
import type { SortStep } from '../../plan/physical/steps.ts';
import { memoryOf } from '../spill/memory.ts';
import { SortedRuns } from '../spill/sorted-runs.ts';
import type { Batches, Method, TaskContext } from '../task-context.ts';
import { sortedRows, sortIn, sortKeysOf } from './order.ts';

/** Sorting takes a second copy of the rows, and this much for the key and the place of each. */
const INDEX_BYTES = 32;
/** WebAssembly memory ends at 4 GiB. */
const MAX_HELD_BYTES = 2 ** 30;
const MORSELS_PER_BATCH = 8;
/** Up to this many morsels of first rows are found with a heap of their keys. */
const MOST_LEADING_MORSELS = 8;

type Sorting = Omit<SortStep, 'kind'>;

export function sort(input: Batches, step: SortStep, task: TaskContext): Batches {
  return sortPairs(input, step, task, (method) => task.note(step, method));
}

/** See SortStep. What does not fit in memory goes to disk in sorted runs, which are then merged. */
export async function* sortPairs(
  input: Batches,
  sorting: Sorting,
  task: TaskContext,
  note: (method: Method) => void,
): Batches {
  const { operation, order, limit = Infinity } = sorting;
  const { morselRows } = task.settings.tuning;
  const memory = memoryOf(task);
  const held: Column[] = [];
  const holder = new Holder();
  let [heldRows, heldBytes] = [0, 0];
  const hold = (batch: Column): void => {
    held.push(holder.hold(batch));
    heldRows += batch.length;
    heldBytes += 2 * memory.bytesOf(batch) + INDEX_BYTES * batch.length;
  };
  const drainHeld = (): Batches => {
    [heldRows, heldBytes] = [0, 0];
    return inOrder(held.splice(0), holder, sorting, task, note);
  };

  let runs: SortedRuns | undefined;
  try {
    const isFew = limit > 0 && limit <= MOST_LEADING_MORSELS * morselRows;
    for await (const batch of isFew ? leadingPairs(input, sorting, limit, task) : input) {
      hold(batch);
      if (heldRows > 2 * limit + morselRows) for await (const first of drainHeld()) hold(first);
      if (!memory.canSpill || heldBytes <= Math.min(memory.spillThreshold, MAX_HELD_BYTES)) continue;
      runs ??= new SortedRuns((await memory.spillStore()).child(), operation, order, task);
      await runs.add(drainHeld());
    }
    if (!runs) return yield* drainHeld();
    await runs.add(drainHeld());
    let wanted = limit;
    for await (const batch of runs.drain()) {
      yield slice(batch, 0, Math.min(wanted, batch.length));
      wanted -= batch.length;
      if (wanted <= 0) return;
    }
  } finally {
    holder.release();
    if (runs) await runs.release();
  }
}

/** It empties `batches`, so that they can be collected, and releases their `holder` before it yields. */
async function* inOrder(
  batches: Column[],
  holder: Holder,
  { operation, order, limit }: Sorting,
  task: TaskContext,
  note: (method: Method) => void,
): Batches {
  if (batches.length === 0) return;
  const { noKernels, tuning } = task.settings;
  const arena = new Arena();
  try {
    const pairs = noKernels ? concat(batches) : residentConcat(batches, arena);
    batches.length = 0;
    holder.release();
    const { rows, method } = sortIn(arena, splitPairs(pairs, operation)[0], order, task, limit);
    note(method);
    const gatherer = new Gatherer(noKernels ? undefined : arena).from(pairs);
    for (const some of morsels(rows, (method.engine === 'kernel' ? MORSELS_PER_BATCH : 1) * tuning.morselRows)) {
      await task.stage.pause();
      yield gatherer.take(some as typeof rows);
    }
  } finally {
    arena.release();
  }
}

/** Leaves out most of the pairs that cannot be among the first `limit`. */
async function* leadingPairs(input: Batches, { operation, order }: Sorting, limit: number, task: TaskContext): Batches {
  const arena = new Arena();
  try {
    const leaders = new Leaders(limit, false, arena);
    for await (const batch of input) {
      const [first] = sortKeysOf(splitPairs(batch, operation)[0], order, task.settings, 1) ?? [];
      const picked = first && leaders.pick(first);
      const rest = picked ? take(batch, picked.values as Int32Array) : batch;
      // Where the first key says little, the keys alone are sorted, so that few values are copied.
      if (rest.length > 2 * limit) yield take(rest, sortedRows(splitPairs(rest, operation)[0], order, task, limit));
      else if (rest.length > 0) yield rest;
    }
  } finally {
    arena.release();
  }
}
