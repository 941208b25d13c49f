import { isColumn, type Segment } from '../../exec/spill/memory.ts';
import type { PlanNode, ShuffleNode } from '../../plan/physical/nodes.ts';
import type { Step } from '../../plan/physical/steps.ts';
import type { Cache } from '../cache/cache.ts';

/** The narrow part of a lineage that ends at `root`: one task per partition, reading sources, caches or shuffles. */
export interface Stage {
  readonly root: PlanNode;
  /** The shuffle that it writes. The last stage writes none. */
  readonly output?: ShuffleNode;
  /** Its nodes, parents first. */
  readonly nodes: readonly PlanNode[];
  readonly steps: readonly Step[];
}

/** The rows that a node reads from outside the plan, guessed from their size for files. */
function ownRows(node: PlanNode): number {
  if (node.kind === 'file') return node.splits.reduce((rows, { bytes }) => rows + bytes / 16, 0);
  return node.kind === 'source' || node.kind === 'range' ? node.length : 0;
}

/**
 * The rows of a cached node, or of its sources if those are more. A compiled step can lead to a sum in another order,
 * so a job that compiled when it filled the cache has to compile when it reads it.
 */
function rowsBehind(cached: PlanNode, held: Iterable<Segment>): number {
  const lineage = new Set([cached]);
  let [sourceRows, heldRows] = [0, 0];
  for (const node of lineage) {
    sourceRows += ownRows(node);
    for (const parent of node.parents) lineage.add(parent);
  }
  for (const { length } of held) heldRows += length;
  return Math.max(sourceRows, heldRows);
}

/** Cuts a lineage into stages at its shuffles, leaving out whatever a cache makes needless. */
export class StagePlan {
  /** In an order in which they can run. */
  readonly stages: Stage[] = [];
  /** For each persisted node, the partitions that were cached when the job began. */
  readonly cached = new Map<PlanNode, ReadonlyMap<number, Segment>>();
  /** The rows that the sources hold. */
  sourceRows = 0;
  readonly #cache: Cache;
  readonly #readers = new Map<ShuffleNode, number>();

  constructor(root: PlanNode, cache: Cache) {
    this.#cache = cache;
    this.#addStage(root);
  }

  isWhollyCached(node: PlanNode): boolean {
    return this.cached.get(node)?.size === node.partitions;
  }

  /** The `effort` of the files that are sure to be read to their ends. The last stage may be cut short by its action. */
  get effort(): number {
    const whole = this.stages.filter(({ output, steps }) => output && steps.every(({ kind }) => kind !== 'limit'));
    const files = whole.flatMap(({ nodes }) => nodes).filter((node) => !this.isWhollyCached(node));
    const splits = files.flatMap((node) => (node.kind === 'file' ? node.splits : []));
    return splits.reduce((total, { effort = 0 }) => total + effort, 0);
  }

  /** As `cached` for a stage that is about to run, with what earlier stages have put in this machine's memory. */
  cachedFor({ nodes }: Stage): StagePlan['cached'] {
    const cached: StagePlan['cached'] = new Map();
    for (const node of nodes) {
      const held = this.cached.get(node);
      if (!held) continue;
      const since = [...(this.#cache.snapshot(node) ?? [])].filter(([, data]) => isColumn(data));
      cached.set(node, new Map([...since, ...held]));
    }
    return cached;
  }

  /** Whether more than one task reads a partition of this shuffle. */
  isReadAgain(node: ShuffleNode): boolean {
    return (this.#readers.get(node) ?? 0) > 1;
  }

  #addStage(root: PlanNode, output?: ShuffleNode): void {
    const nodes = new Set<PlanNode>();
    this.#visit(root, nodes, 1);
    const steps = [...nodes].flatMap((node): Step[] => {
      if (this.isWhollyCached(node)) return [];
      if (node.kind === 'narrow' || node.kind === 'join') return [node.step];
      return node.kind === 'shuffle' && node.merge ? [node.merge] : [];
    });
    this.stages.push({ root, output, nodes: [...nodes], steps: [...new Set(steps)] });
  }

  #visit(last: PlanNode, nodes: Set<PlanNode>, readers: number): void {
    // A loop, since a program can chain more narrow steps than the stack has frames.
    const chain: PlanNode[] = [];
    for (let node = last; ; node = node.parents[0]) {
      chain.push(node);
      const held = this.cached.get(node) ?? this.#cache.snapshot(node);
      if (held) this.cached.set(node, held);
      if (held && this.isWhollyCached(node)) this.sourceRows += rowsBehind(node, held.values());
      else if (node.kind === 'narrow') continue;
      else this.#visitInputs(node, nodes, readers);
      break;
    }
    for (const node of chain.reverse()) nodes.add(node);
  }

  #visitInputs(node: PlanNode, nodes: Set<PlanNode>, readers: number): void {
    this.sourceRows += ownRows(node);
    if (node.kind === 'shuffle') {
      const earlier = this.#readers.get(node) ?? 0;
      this.#readers.set(node, earlier + readers);
      if (earlier === 0) this.#addStage(node.parents[0], node);
    } else {
      for (const parent of node.parents) this.#visit(parent, nodes, node.kind === 'cartesian' ? 2 : readers);
    }
  }
}
