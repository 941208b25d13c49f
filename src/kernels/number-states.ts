import type { Column, NumberColumn } from '../columns/column.ts';
import { type Arena, Region } from './arena.ts';
import { storageOf, Widener } from './widen.ts';

/** Numbered as Fold in assembly/accumulate.ts. */
const FOLDS = ['sum', 'min', 'max', 'minNumber'] as const;
export type NumberFold = (typeof FOLDS)[number];

const SUM_LANES = 8;

/** One f64 state per group. */
export class NumberStates {
  readonly #arena: Arena;
  readonly #initial: number;
  readonly #states: Region;
  readonly #staged: Region;
  #count = 0;

  constructor(arena: Arena, initial: number) {
    this.#arena = arena;
    this.#initial = initial;
    this.#states = new Region(arena);
    this.#staged = new Region(arena);
  }

  /** Folds each value into the state of its row's group. `ids` is an address, and `groups` bounds the ids. */
  fold(fold: NumberFold, values: NumberColumn, ids: number, groups: number): void {
    const staged = this.#staged.stage(values);
    const states = this.#open(groups);
    this.#arena.heap.kernels.foldBy(FOLDS.indexOf(fold), storageOf(values), states, ids, staged, values.length);
  }

  count(step: number, rows: number, ids: number, groups: number): void {
    this.#arena.heap.kernels.countBy(this.#open(groups), ids, step, rows);
  }

  column(start: number, end: number): NumberColumn {
    this.#open(end);
    return this.#states.column('number', Float64Array, end - start, start);
  }

  #open(groups: number): number {
    const address = this.#states.reserve(groups * 8, this.#count * 8);
    if (groups > this.#count) {
      this.#arena.heap.kernels.fill(address, this.#count, groups, this.#initial);
      this.#count = groups;
    }
    return address;
  }
}

/** Whether a sum can read the column where it is. */
export const isSummedInPlace = (column: Column): boolean =>
  column.kind === 'number' && !column.valid && column.address === undefined && column.values instanceof Float64Array;

/** The sumInto kernel, for values that are outside its memory. Copying them in would take longer than adding them. */
function sumInPlace(lanes: Float64Array, firstLane: number, values: Float64Array): void {
  let i = 0;
  for (; i < values.length && (firstLane + i) % SUM_LANES !== 0; i++) lanes[firstLane + i] += values[i];
  const bulk = values.subarray(i, values.length - ((values.length - i) % SUM_LANES));
  addEights(lanes, bulk);
  i += bulk.length;
  for (let lane = 0; i < values.length; i++) lanes[lane++] += values[i];
}

function addEights(lanes: Float64Array, values: Float64Array): void {
  let [a, b, c, d, e, f, g, h] = [lanes[0], lanes[1], lanes[2], lanes[3], lanes[4], lanes[5], lanes[6], lanes[7]];
  for (let i = 0; i < values.length; i += 8) {
    a += values[i];
    b += values[i + 1];
    c += values[i + 2];
    d += values[i + 3];
    e += values[i + 4];
    f += values[i + 5];
    g += values[i + 6];
    h += values[i + 7];
  }
  lanes.set([a, b, c, d, e, f, g, h]);
}

/** One ungrouped state, folded with SIMD. A sum is re-associated into lanes. */
export class NumberTotal {
  readonly #arena: Arena;
  readonly #widener: Widener;
  #value: number;
  #lanes = 0;
  #nextLane = 0;

  constructor(arena: Arena, initial: number) {
    this.#arena = arena;
    this.#widener = new Widener(arena);
    this.#value = initial;
  }

  fold(fold: Exclude<NumberFold, 'minNumber'>, values: NumberColumn): void {
    const { kernels } = this.#arena.heap;
    if (fold !== 'sum') {
      const floats = this.#widener.floats(values);
      this.#value = kernels[fold === 'min' ? 'minOf' : 'maxOf'](this.#value, floats, values.length);
      return;
    }
    if (this.#lanes === 0) {
      this.#lanes = this.#arena.allocate(SUM_LANES * 8);
      kernels.fill(this.#lanes, 0, SUM_LANES, -0);
    }
    if (isSummedInPlace(values))
      sumInPlace(this.#arena.view(Float64Array, this.#lanes, SUM_LANES), this.#nextLane, values.values as Float64Array);
    else kernels.sumInto(this.#lanes, this.#nextLane, this.#widener.floats(values), values.length);
    this.#nextLane = (this.#nextLane + values.length) % SUM_LANES;
  }

  count(step: number, rows: number): void {
    const total = this.#value + step * rows;
    // One multiplication equals that many additions only while every one of them is exact.
    if ([this.#value, step * rows, total].every(Number.isSafeInteger)) this.#value = total;
    else for (let row = 0; row < rows; row++) this.#value += step;
  }

  get value(): number {
    if (this.#lanes === 0) return this.#value;
    return this.#arena.view(Float64Array, this.#lanes, SUM_LANES).reduce((sum, lane) => sum + lane, this.#value);
  }
}
