import { platform } from '#platform';
import type { Column } from '../../columns/column.ts';
import { bytesOf, footprintOf } from '../../columns/measure.ts';
import type { Budget } from '../../kernels/memory/arena.ts';
import type { TaskContext } from '../task-context.ts';
import { estimateBatchBytes } from './size-estimate.ts';

/** A range of bytes in a block store, and their hash. */
export interface Frame {
  readonly key: string;
  readonly offset: number;
  readonly bytes: number;
  readonly digest: string;
}

/** Batches that are in a block store. `length` counts their rows. */
export interface Stored {
  readonly kind: 'stored';
  readonly length: number;
  readonly frames: readonly Frame[];
}

export type Segment = Column | Stored;

export const isColumn = (segment: Segment): segment is Column => segment.kind !== 'stored';

/** One folder of a block store. Batches come back in the forms and the sizes that they went in. */
export interface SpillStore {
  /** Writes all the blocks as one object, in frames of about `frameBytes`. */
  write(blocks: readonly (readonly Column[])[], frameBytes: number): Promise<Segment[][]>;
  read(segments: readonly Segment[]): AsyncIterable<Column>;
  /** A new folder inside this one. */
  child(): SpillStore;
  clear(): Promise<void>;
}

/** What a job may take of memory, as plain data. */
export interface MemoryPlan {
  readonly limit: number;
  /** The threads that share the limit. */
  readonly threads: number;
  /** Where to spill. Absent where there is no disk. `spillFolderOf` names the folder. */
  readonly spill?: { readonly directory: string | undefined; folder?: string };
}

/**
 * The job's folder. Loading the host's `crypto` takes milliseconds, so it has no name until it is first used, or the
 * plan is sent to a thread that must use the same one.
 */
export function spillFolderOf({ spill }: MemoryPlan): string | undefined {
  if (spill) spill.folder ??= `foldspar-${crypto.randomUUID()}`;
  return spill?.folder;
}

/** Below this, a limit would fail jobs for their working buffers alone. */
const MIN_HARD_LIMIT = 16 << 20;
const MIN_BYTES_PER_ROW = 16;

export function warnOfLeftovers(error: unknown): void {
  console.warn(`Foldspar may have left files behind: ${(error as Error).message}`);
}

/** Half of what the machine, or its container, has. */
export function defaultMemoryLimit(): number {
  return platform.memory ? Math.floor(platform.memory.total() / 2) : 2 ** 32;
}

/**
 * One thread's share of a job's memory. Half of the limit is for the cache and shuffle blocks, and the threads share
 * the other half equally. A task may be draining one table, sort or join while it fills the next, so each of those
 * spills at half of its thread's share.
 */
export class Memory implements Budget {
  used = 0;
  /**
   * The kernel memory of tables that can spill. It is not counted in `used`, so that a table which grows past the limit
   * spills instead of failing the job.
   */
  tableBytes = 0;
  /** What cannot spill, such as a single group, fails beyond this. */
  readonly limit: number;
  /** A table, sort or join spills beyond this. */
  readonly spillThreshold: number;
  /** False where there is no disk. */
  readonly canSpill: boolean;
  /** Whether anything may have been written to the job's folder. */
  spilled = false;
  readonly #plan: MemoryPlan;
  readonly #openSpillStore: () => Promise<SpillStore>;

  constructor(plan: MemoryPlan, morselRows: number, openSpillStore: () => Promise<SpillStore>) {
    const { limit, threads, spill } = plan;
    this.limit = spill ? Math.max(limit, MIN_HARD_LIMIT) : limit;
    this.spillThreshold = spill ? Math.max(limit / 4 / threads, morselRows * MIN_BYTES_PER_ROW) : Infinity;
    this.canSpill = spill !== undefined;
    this.#plan = plan;
    this.#openSpillStore = openSpillStore;
  }

  /** The JavaScript heap may be smaller than the limit, and then its bytes count for more. */
  readonly onHeap = (bytes: number): number =>
    bytes && bytes * Math.max(1, this.#plan.limit / (platform.memory?.heap() ?? Infinity));

  /** Only spilling needs to know how large objects are. */
  bytesOf(batch: Column): number {
    return this.canSpill ? estimateBatchBytes(batch, this.onHeap) : bytesOf(footprintOf([batch]));
  }

  /** The job's own folder. */
  spillStore(): Promise<SpillStore> {
    this.spilled = true;
    return this.#openSpillStore();
  }

  /** Removes the job's folder. It never rejects: that would cost the job its result, or hide its own error. */
  async clear(): Promise<void> {
    await this.#openSpillStore()
      .then((spillStore) => spillStore.clear())
      .catch(warnOfLeftovers);
  }
}

/** The scheduler gives every stage a `Memory` as its budget. */
export const memoryOf = (task: TaskContext): Memory => task.stage.budget as Memory;
