import { type Column, type NumberColumn, type TupleColumn, tupleColumn } from '../../columns/column.ts';
import { itemsOf } from '../../columns/values/from-values.ts';
import { Gatherer } from '../../kernels/gatherer.ts';
import { Arena } from '../../kernels/memory/arena.ts';
import { Leaders } from '../../kernels/order/leaders.ts';
import type { LeadersStep } from '../../plan/physical/window.ts';
import { Grouper } from '../aggregate/grouper.ts';
import { sortKeysOf } from '../sort/order.ts';
import { memoryOf } from '../spill/memory.ts';
import { type Batches, kernel, type Method, type Settings, type TaskContext } from '../task-context.ts';

const MAX_HEAP_BYTES = 32 << 20;
/** A group's key and its place in the index. */
const GROUP_BYTES = 64;
/** Whether a value is among a group's first is found by looking at them all. */
const MOST_DISTINCT = 64;
/** It stops trying once it has kept this share of so many morsels: the groups are then too small to gain. */
const MOST_KEPT = 3 / 4;
const MORSELS_TO_JUDGE = 32;

/** Undefined where the step lets every row pass. */
export function leadersMethod({ most, distinct }: LeadersStep, { noCompiling }: Settings): Method | undefined {
  return noCompiling || (distinct && most > MOST_DISTINCT) ? undefined : kernel(`the first ${most} of each group`);
}

/** What a thread knows of each group's leaders. Whoever makes one releases it. */
class Ranking {
  /** The last that it has seen rows of. */
  partition = -1;
  readonly #step: LeadersStep;
  readonly #settings: Settings;
  readonly #mostGroups: number;
  readonly #arena = new Arena();
  readonly #grouper: Grouper;
  readonly #leaders: Leaders;
  #seen = 0;
  #kept = 0;
  #pays: boolean;

  constructor(step: LeadersStep, task: TaskContext) {
    this.#step = step;
    this.#settings = task.settings;
    this.#mostGroups = Math.min(MAX_HEAP_BYTES, memoryOf(task).spillThreshold) / (step.most * 8 + GROUP_BYTES);
    this.#grouper = new Grouper(this.#arena, task.settings);
    this.#leaders = new Leaders(step.most, step.distinct, this.#arena);
    this.#pays = this.#mostGroups >= 1;
  }

  get pays(): boolean {
    return this.#pays;
  }

  /** As `Leaders.pick`. */
  pick(batch: Column): NumberColumn | undefined {
    if (!this.#pays) return undefined;
    const [step, settings, grouper] = [this.#step, this.#settings, this.#grouper];
    const [keys, values] = itemsOf(batch) as TupleColumn[];
    const first = tupleColumn([[...keys.items, ...values.items][step.by]], batch.length);
    const before = grouper.count;
    const ids = keys.items.length > 0 ? grouper.assign(keys) : undefined;
    this.#pays = grouper.count <= this.#mostGroups;
    const [key] = (this.#pays && sortKeysOf(first, { kind: 'sql', directions: [step.direction] }, settings)) || [];
    const rows = key && this.#leaders.pick(key, ids, before, Math.max(1, grouper.count));
    this.#seen += batch.length;
    this.#kept += (rows ?? batch).length;
    this.#pays &&= this.#seen < MORSELS_TO_JUDGE * settings.tuning.morselRows || this.#kept <= this.#seen * MOST_KEPT;
    return rows;
  }

  release(): void {
    this.#arena.release();
  }
}

/**
 * See LeadersStep. A task goes on from the ranking of an earlier partition, whose rows weed out more of its own. That of
 * a later one would hide which rows are their groups' first.
 */
export async function* keepLeaders(input: Batches, step: LeadersStep, task: TaskContext, partition: number): Batches {
  const method = leadersMethod(step, task.settings);
  if (!method) return yield* input;
  task.note(step, method);
  const { ofSteps } = task.stage.tables;
  const left = ofSteps.get(step) as Ranking | undefined;
  ofSteps.delete(step);
  const ranking = left?.pays && left.partition < partition ? left : new Ranking(step, task);
  if (ranking !== left) left?.release();
  ranking.partition = partition;
  const arena = new Arena();
  try {
    const gatherer = new Gatherer(arena, 'in order');
    for await (const batch of input) {
      const rows = ranking.pick(batch);
      if (!rows) yield batch;
      else if (rows.length > 0) yield gatherer.from(batch).take(rows);
    }
  } finally {
    arena.release();
    ofSteps.get(step)?.release();
    ofSteps.set(step, ranking);
  }
}
