import { type Column, isFlat } from '../../columns/column.ts';
import { concat } from '../../columns/concat.ts';
import { retain, slice, take } from '../../columns/select.ts';
import { splitPairs } from '../../columns/values/from-values.ts';
import { leafFolds } from '../../plan/physical/folds.ts';
import type { CombineStep } from '../../plan/physical/steps.ts';
import type { Batches, TaskContext } from '../task-context.ts';
import { sampleRepeats, spotChecksRepeat } from './combine-policy.ts';
import { builtinFor } from './folds/builtins.ts';
import { Grouper } from './grouper.ts';
import { combineBeforeShuffle, followedBy } from './partitioned-combine.ts';
import { statesOfRows } from './row-states.ts';

/** After the sample, this many rows in each stretch of its length are checked, in case the keys come round again. */
const CHECKS_PER_SAMPLE = 32;

/**
 * A map-side combine that makes a state of each row, without looking keys up, while they do not repeat: the merge has
 * to group them anyway. What it decides depends on the rows alone, and not on how they are cut into batches.
 */
export async function* combineUnlessUnique(input: Batches, step: CombineStep, task: TaskContext): Batches {
  if (task.feedsMerge) return yield* passOn(input, step, task);
  const { sampleRows } = task.settings.tuning;
  const source = input[Symbol.asyncIterator]();
  const arena = task.newArena();
  const held: Column[] = [];
  const next = async (): Promise<Column | undefined> => held.shift() ?? (await source.next()).value;
  try {
    let rows = 0;
    for (let batch = await source.next(); !batch.done; batch = await source.next()) {
      rows += batch.value.length;
      held.push(rows < sampleRows ? retain(batch.value) : batch.value);
      if (rows >= sampleRows) break;
    }
    const watcher = new RepeatWatcher(new Grouper(arena, task.settings), sampleRows);
    const keysOf = (pairs: Column): Column => splitPairs(pairs, step.operation)[0];
    if (rows >= sampleRows && watcher.isUnique(held.map(keysOf))) {
      task.groupsMade = Infinity;
      task.passesRowsOn = leafFolds(step.fold).every((leaf) => leaf.kind === 'builtin' && builtinFor(leaf).rowState);
      for (let batch = await next(); batch; batch = await next()) {
        const passed = watcher.rowsBeforeRepeats(keysOf(batch));
        if (passed > 0) yield* statesOfRows(slice(batch, 0, passed), step, task);
        if (passed === batch.length) continue;
        held.unshift(slice(batch, passed, batch.length));
        break;
      }
    }
    task.passesRowsOn = false;
    arena.release();
    yield* combineBeforeShuffle(followedBy(held, source), step, task);
  } finally {
    arena.release();
    await source.return?.();
  }
}

async function* passOn(input: Batches, step: CombineStep, task: TaskContext): Batches {
  task.passesRowsOn = true;
  for await (const batch of input) yield* statesOfRows(batch, step, task);
}

/** A bound on how many keys there can be, from how they are stored. */
function mostDistinct(keys: Column): number {
  if ('items' in keys) return keys.items.reduce((product, item) => product * mostDistinct(item), 1);
  if (!isFlat(keys)) return Infinity;
  return 1 + (keys.kind === 'string' ? keys.dictionary.length : 256 ** keys.values.BYTES_PER_ELEMENT);
}

/** Counts repeated keys in a task's first rows, and then in spot checks of the rest. */
class RepeatWatcher {
  readonly #seen: Grouper;
  readonly #sampleRows: number;
  /** The next row to check, counted from the start of the next batch. */
  #nextCheck: number;
  #checks = 0;
  #repeats = 0;

  constructor(seen: Grouper, sampleRows: number) {
    this.#seen = seen;
    this.#sampleRows = sampleRows;
    this.#nextCheck = sampleRows;
  }

  /** Judges by the first rows of these batches, which hold a whole sample. */
  isUnique(batches: readonly Column[]): boolean {
    if (batches.length === 1 && mostDistinct(batches[0]) <= this.#sampleRows / 2) return false;
    this.#seen.assign(slice(batches.length === 1 ? batches[0] : concat(batches), 0, this.#sampleRows));
    return !sampleRepeats(this.#seen.count, this.#sampleRows);
  }

  /** How many rows of the next batch come before the one at which repeats prove common. */
  rowsBeforeRepeats(keys: Column): number {
    const gap = Math.ceil(this.#sampleRows / CHECKS_PER_SAMPLE);
    const rows = everyNth(this.#nextCheck, keys.length, gap);
    this.#nextCheck += rows.length * gap - keys.length;
    if (rows.length === 0) return keys.length;
    const known = this.#seen.count;
    return rows[this.#firstToRepeat(this.#seen.assign(take(keys, rows)).values, known)] ?? keys.length;
  }

  /** The check at which repeats prove common, or one past the last. */
  #firstToRepeat(ids: ArrayLike<number>, known: number): number {
    for (let i = 0; i < ids.length; i++) {
      if (ids[i] === known) known++;
      else this.#repeats++;
      if (spotChecksRepeat(this.#repeats, ++this.#checks)) return i;
    }
    return ids.length;
  }
}

function everyNth(start: number, end: number, gap: number): Int32Array {
  const rows = new Int32Array(Math.max(0, Math.ceil((end - start) / gap)));
  for (let i = 0; i < rows.length; i++) rows[i] = start + i * gap;
  return rows;
}
