import type { Column } from '../columns/column.ts';
import { bytesOf, footprintOf } from '../columns/measure.ts';
import type { PlanNode } from '../plan/nodes.ts';

type Partitions = Map<number, Entry>;

interface Entry {
  readonly data: Column;
  /** The garbage collector ignores the size of shared memory. Untouched private memory tells it, and costs nothing. */
  readonly ballast: ArrayBuffer;
  readonly use: Use;
}

/** Refers to its partition weakly, so that the cache of an RDD which nobody holds is collected with it. */
interface Use {
  readonly owner: WeakRef<Partitions>;
  readonly partition: number;
  readonly bytes: number;
}

/** The partitions of persisted nodes. Beyond the limit the least recently used go, to be recomputed from lineage. */
export class Cache {
  readonly #limit: number;
  #persisted = new WeakMap<PlanNode, Partitions>();
  /** Least recent first. */
  readonly #uses = new Set<Use>();
  #bytes = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  persist(node: PlanNode): void {
    if (!this.#persisted.has(node)) this.#persisted.set(node, new Map());
  }

  unpersist(node: PlanNode): void {
    for (const { use } of this.#persisted.get(node)?.values() ?? []) this.#evict(use);
    this.#persisted.delete(node);
  }

  clear(): void {
    for (const use of this.#uses) this.#evict(use);
    this.#persisted = new WeakMap();
  }

  /** The partitions held now, which stay with the caller whatever is evicted later. Undefined unless persisted. */
  snapshot(node: PlanNode): ReadonlyMap<number, Column> | undefined {
    const partitions = this.#persisted.get(node);
    if (!partitions) return undefined;
    for (const { use } of partitions.values()) if (this.#uses.delete(use)) this.#uses.add(use);
    return new Map(Array.from(partitions, ([partition, { data }]) => [partition, data]));
  }

  store(node: PlanNode, partition: number, data: Column): void {
    const partitions = this.#persisted.get(node);
    const footprint = footprintOf([data]);
    const bytes = bytesOf(footprint);
    if (!partitions || partitions.has(partition) || bytes > this.#limit) return;
    for (const use of this.#uses) if (!use.owner.deref()) this.#evict(use);
    for (const use of this.#uses) if (this.#bytes + bytes > this.#limit) this.#evict(use);
    const use = { owner: new WeakRef(partitions), partition, bytes };
    partitions.set(partition, { data, use, ballast: new ArrayBuffer(Math.min(footprint.sharedBytes, 2 ** 30)) });
    this.#uses.add(use);
    this.#bytes += bytes;
  }

  #evict(use: Use): void {
    this.#uses.delete(use);
    this.#bytes -= use.bytes;
    use.owner.deref()?.delete(use.partition);
  }
}
