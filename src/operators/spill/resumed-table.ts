import { allRows } from '../../columns/buckets.ts';
import { type Column, pairColumn, type TupleColumn } from '../../columns/column.ts';
import { retain, slice } from '../../columns/select.ts';
import { toValues } from '../../columns/to-values.ts';
import type { Arena } from '../../kernels/arena.ts';
import type { CombineStep } from '../../plan/steps.ts';
import type { GroupTable } from '../combine.ts';
import { Grouper } from '../grouper.ts';
import { javascript, type TaskContext } from '../task-context.ts';
import { conform } from './conform.ts';
import { memoryOf } from './memory.ts';
import { type GroupedRows, type KeyedTable, Overflow } from './overflow.ts';
import { type PlainFold, plainFold } from './plain-fold.ts';
import { weighValue } from './weigh.ts';

/** The sides of the table: states that were reached earlier, and then rows to fold into them. */
const STATES = 0;
const ROWS = 1;
/** A group's place in the index and in the arrays below. */
const GROUP_BYTES = 64;

/** Goes on with a keyed fold whose table has outgrown its room. */
export class ResumedFold {
  readonly #overflow: Overflow;
  #like: Column | undefined;

  /** Whoever makes one releases it. */
  constructor(step: CombineStep, task: TaskContext) {
    const { operation } = step;
    const fold = plainFold(step.fold, (call) => task.call(operation, call));
    const open = (): KeyedTable => new ResumedTable(fold, this.#form, task);
    this.#overflow = new Overflow({ operation, task, sides: 2, open });
    task.note(step, javascript('its groups outgrew their share of memoryLimit'));
  }

  async takeOver(table: GroupTable): Promise<void> {
    for await (const batch of table.drain()) {
      this.#like ??= retain(slice((batch as TupleColumn).items[1], 0, 0));
      await this.#overflow.add(STATES, batch);
    }
    table.release();
  }

  add(pairs: Column): Promise<void> {
    return this.#overflow.add(ROWS, pairs);
  }

  drain(): AsyncIterable<Column> {
    return this.#overflow.drain();
  }

  release(): Promise<void> {
    return this.#overflow.release();
  }

  readonly #form = (states: readonly unknown[]): Column => conform(states, this.#like as Column);
}

/** Folds in plain JavaScript, which every kernel equals bit for bit, and which can begin from any state. */
class ResumedTable implements KeyedTable {
  readonly #fold: PlainFold;
  readonly #form: (states: readonly unknown[]) => Column;
  readonly #task: TaskContext;
  readonly #arena: Arena;
  readonly #grouper: Grouper;
  readonly #states: unknown[] = [];
  readonly #steps: number[] = [];
  readonly #weights: number[] = [];
  #keyBytes = 0;
  #stateBytes = 0;

  constructor(fold: PlainFold, form: (states: readonly unknown[]) => Column, task: TaskContext) {
    this.#fold = fold;
    this.#form = form;
    this.#task = task;
    this.#arena = task.newArena();
    this.#grouper = new Grouper(this.#arena, task.settings);
  }

  get count(): number {
    return this.#states.length;
  }

  get bytes(): number {
    return this.#keyBytes + memoryOf(this.#task).onHeap(this.#stateBytes + this.count * GROUP_BYTES);
  }

  add(side: number, pairs: Column): Int32Array {
    const [keys, values] = (pairs as TupleColumn).items;
    const [fold, states, steps, weights] = [this.#fold, this.#states, this.#steps, this.#weights];
    const groups = retain(this.#grouper.assign(keys)) as Column & { values: Int32Array };
    const elements = side === STATES ? toValues(values) : fold.elements(values);
    const open = side === STATES ? fold.own : fold.open;
    const known = states.length;
    for (let row = 0; row < elements.length; row++) {
      const group = groups.values[row];
      if (group === states.length) {
        states.push(open(elements[row]));
        steps.push(0);
        weights.push(0);
      } else states[group] = fold.step(states[group], elements[row]);
      // Weighing a state may take as long as it is large, so that happens each time its rows have doubled.
      const seen = ++steps[group];
      if ((seen & (seen - 1)) !== 0) continue;
      const weight = weighValue(states[group]);
      this.#stateBytes += weight - weights[group];
      weights[group] = weight;
    }
    this.#keyBytes += (memoryOf(this.#task).weigh(keys) * (states.length - known)) / keys.length;
    return groups.values;
  }

  contents(side: number): Iterable<GroupedRows> {
    return side === STATES ? this.results() : [];
  }

  *results(): Generator<GroupedRows> {
    const { morselRows } = this.#task.settings.tuning;
    for (let start = 0; start < this.count; start += morselRows) {
      const end = Math.min(this.count, start + morselRows);
      const batch = pairColumn(this.#grouper.keys(start, end), this.#form(this.#states.slice(start, end)));
      yield [allRows(end - start).map((row) => start + row), batch];
    }
  }

  release(): void {
    this.#arena.release();
  }
}
