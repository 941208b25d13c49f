import type { Column } from '../columns/column.ts';
import { concat } from '../columns/concat.ts';
import { retain, slice } from '../columns/select.ts';
import type { Batches } from './task-context.ts';

/** The same rows in batches of exactly `rows`, but for the last, however the input was cut. */
export async function* evenBatches(input: Batches, rows: number): Batches {
  const held: Column[] = [];
  let heldRows = 0;
  const joinHeld = (): Column => (held.length === 1 ? (held.pop() as Column) : concat(held.splice(0)));
  for await (const batch of input) {
    for (let start = 0; start < batch.length; ) {
      const end = Math.min(batch.length, start + rows - heldRows);
      held.push(retain(slice(batch, start, end)));
      heldRows = (heldRows + end - start) % rows;
      start = end;
      if (heldRows === 0) yield joinHeld();
    }
  }
  if (heldRows > 0) yield joinHeld();
}
