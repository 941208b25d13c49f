import { type Column, type FlatColumn, isFlat } from '../columns/column.ts';
import { mapLeafColumns } from '../columns/leaves.ts';
import { retainForJob } from '../columns/select.ts';
import { lastsForJob } from '../columns/text/text-column.ts';
import { arrayTypeOf, copyInto } from '../columns/values/arrays.ts';
import { Arena, Region } from './memory/arena.ts';

/** Kernel memory never shrinks, so values beyond this many bytes get arrays of their own. */
const MOST_RESIDENT_BYTES = 128 << 20;

/**
 * As `retainForJob`, for batches that are about to be joined into one. Resident values are copied within kernel memory,
 * whose pages have been touched before, and last until it is released. Whoever makes one releases it.
 */
export class Holder {
  readonly #arena = new Arena();
  #bytes = 0;

  hold(batch: Column): Column {
    return mapLeafColumns(batch, (leaf) => (isFlat(leaf) && this.#takes(leaf) ? this.#copy(leaf) : retainForJob(leaf)));
  }

  /** It can hold other batches afterwards. */
  release(): void {
    this.#arena.release();
    this.#bytes = 0;
  }

  #takes(leaf: FlatColumn): boolean {
    if (leaf.address === undefined || this.#bytes > MOST_RESIDENT_BYTES) return false;
    return leaf.kind !== 'string' || lastsForJob(leaf.dictionary);
  }

  #copy(leaf: FlatColumn): FlatColumn {
    const [region, Type] = [new Region(this.#arena), arrayTypeOf(leaf.values)];
    this.#bytes += leaf.values.byteLength;
    region.reserve(leaf.values.byteLength);
    const held = region.like(leaf, Type, leaf.length);
    copyInto(held.values, leaf.values, 0);
    return Object.assign(held, { valid: leaf.valid });
  }
}
