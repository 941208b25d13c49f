import type { NumericType } from '../../columns/arrays.ts';
import type { Node } from '../ir.ts';
import { type Code, element, forRows, get, I32, increase, load, set, store, TYPE, when } from './code.ts';
import { Loop, type Needs } from './loop.ts';
import { ScalarBlock } from './scalar.ts';

/** A group's slots lie side by side, each as a float, so that a row touches one cache line. */
export const SLOT_BYTES = 8;

/** A fold over flat slots. Each list has one entry per slot, and a slot's seed and step have one type. */
export interface SlotFold {
  /** They may read the input only if `seedTakesFirst`, and never the state. */
  readonly seeds: readonly Node[];
  /** Whether `seeds` is the state after a group's first element, rather than before it. */
  readonly seedTakesFirst: boolean;
  readonly steps: readonly Node[];
}

/**
 * Emits `run(rows, ...sources, ...parameters, states, groups, count, ids)`, which folds rows into the states.
 * `groups` is how many exist already, and `count` how many will. Without `grouped`, `ids` is ignored and every row is in group 0.
 */
export function emitFold(
  fold: SlotFold,
  needs: Needs,
  storage: readonly NumericType[],
  grouped: boolean,
): WebAssembly.Module {
  const loop = new Loop(needs, storage, grouped);
  const { module, rows } = loop;
  const [states, groups, count, ids] = Array.from({ length: 4 }, () => module.argument());
  const { row } = loop;
  const readSlot = (slot: number): Code => load('f64', get(states), slot * SLOT_BYTES);
  const writeSlot = (slot: number, value: Code): Code => store('f64', get(states), value, slot * SLOT_BYTES);

  /** Computes every slot before it writes any. */
  const update = (nodes: readonly Node[], read: typeof readSlot, write: typeof writeSlot): Code => {
    const block = new ScalarBlock(loop, read);
    const values = nodes.map((node) => block.float(node));
    return [block.statements, values.map((value, slot) => write(slot, value))];
  };
  const seed = update(fold.seeds, readSlot, writeSlot);

  if (!grouped) {
    const locals = fold.steps.map(() => module.local(TYPE.f64));
    const step = update(
      fold.steps,
      (slot) => get(locals[slot]),
      (slot, value) => set(locals[slot], value),
    );
    return module.compile([
      when([get(groups), I32.isZero], [seed, set(row, I32.constant(Number(fold.seedTakesFirst)))]),
      locals.map((local, slot) => set(local, readSlot(slot))),
      forRows(row, rows, step),
      locals.map((local, slot) => writeSlot(slot, get(local))),
      get(rows),
    ]);
  }

  // `states` moves to each row's own group.
  const [first, id] = [module.local(), module.local()];
  const step = update(fold.steps, readSlot, writeSlot);
  const moveTo = (group: number): Code =>
    set(states, [get(first), get(group), I32.constant(fold.steps.length * SLOT_BYTES), I32.multiply, I32.add]);
  const isNew = [get(id), get(groups), I32.equal];
  const body = [
    set(id, load('i32', element('i32', ids, row))),
    moveTo(id),
    fold.seedTakesFirst ? when(isNew, [increase(groups, I32.constant(1)), seed], step) : step,
  ];
  // Groups that start from a zero open before the rows, since one may have none.
  const opening = fold.seedTakesFirst ? [] : forRows(groups, count, [moveTo(groups), seed]);
  return module.compile([set(first, get(states)), opening, forRows(row, rows, body), get(rows)]);
}
