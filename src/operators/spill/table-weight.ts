import type { Column } from '../../columns/column.ts';
import { Arena } from '../../kernels/arena.ts';
import { type Memory, Meter } from './memory.ts';
import { weighBatch } from './weigh.ts';

/** Tables double as they grow, and WebAssembly memory ends at 4 GiB. */
const MOST_KERNEL_BYTES = 1 << 30;
/** An entry of a Map, or a small state. */
const ENTRY_BYTES = 48;

/** A group's place in a kernel's hash table, and its tag. */
const SLOT_BYTES = 32;

const isPlain = (keys: Column): boolean =>
  'items' in keys ? keys.items.some(isPlain) : keys.kind === 'value' || 'elements' in keys;

/** The memory of one keyed table: exactly what its arena takes, and by estimate what it holds in JavaScript. */
export class TableWeight {
  readonly arena: Arena;
  readonly #memory: Memory;
  readonly #meter: Meter;
  #indexBytes = 0;
  #outsideBytes = 0;

  constructor(memory: Memory) {
    this.#memory = memory;
    this.#meter = new Meter(memory);
    this.arena = new Arena(this.#meter);
  }

  /** With the index judged by its groups. Unlike the arena it has no fixed part, so dividing always reduces it. */
  get estimate(): number {
    return this.#indexBytes + this.#outsideBytes;
  }

  /** A table may borrow the room of a second one, for as long as nothing else on its thread needs that. */
  get isFull(): boolean {
    const { room, used } = this.#memory;
    const { bytes } = this.#meter;
    if (bytes > MOST_KERNEL_BYTES) return room < Infinity;
    return bytes + this.#outsideBytes > room && used + this.#outsideBytes > 2 * room;
  }

  /** A batch with these keys opened this many groups, each with this many states in JavaScript. */
  open(groups: number, keys: Column, plainStates: number): void {
    const entries = plainStates + Number(isPlain(keys));
    const { onHeap } = this.#memory;
    const flatBytes = weighBatch(keys, () => 0) / keys.length;
    this.#indexBytes += groups * (flatBytes + SLOT_BYTES);
    this.#outsideBytes += groups * (this.#memory.weigh(keys) / keys.length - flatBytes + onHeap(entries * ENTRY_BYTES));
  }

  /** The table holds on to these values, and arranging them will take a copy and an index. */
  gather(values: Column): void {
    this.#outsideBytes += 2 * this.#memory.weigh(values) + 8 * values.length;
  }
}
