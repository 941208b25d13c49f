import type { Sliced } from '../../base/slices.ts';
import type { Column } from '../../columns/column.ts';
import type { SortOrder } from '../../columns/keys/ordering.ts';
import { type Aggregation, describeFold, type Fold, leafFolds } from './folds.ts';
import type { JoinStep } from './join.ts';
import type { FileSplit, Placement, PlanNode } from './nodes.ts';
import type { CombineStep, Sampling, Step } from './steps.ts';

const ROWS_FOR_TWO_PARTITIONS = 100_000;
const MOST_DEFAULT_PARTITIONS = 256;

/**
 * Depends on the data alone, so that results repeat on any machine. It doubles as the rows grow fourfold and a bit:
 * every partition adds a set of partial states to merge.
 */
export function defaultPartitions(rows: number): number {
  let partitions = 1;
  for (let most = ROWS_FOR_TWO_PARTITIONS; rows >= most && partitions < MOST_DEFAULT_PARTITIONS; most *= 5) {
    partitions *= 2;
  }
  return partitions;
}

/** Where slice `index` of `count` begins, as Spark cuts them. */
export function sliceStart(index: number, count: number, length: number): number {
  const product = index * length;
  if (Number.isSafeInteger(product)) return Math.floor(product / count);
  return Number((BigInt(index) * BigInt(length)) / BigInt(count));
}

type Details<N> = N extends PlanNode ? Omit<N, 'parents' | 'hashed'> & Partial<Pick<N, 'parents' | 'hashed'>> : never;

function node(details: Details<PlanNode>): PlanNode {
  return Object.freeze({ parents: [], hashed: false, ...details });
}

export function source(operation: string, data: Column, partitions?: number): PlanNode {
  // biome-ignore lint/correctness/useYield: the data is ready.
  function* load(): Sliced<Column> {
    return data;
  }
  return lazySource(operation, data.length, load, partitions);
}

export function lazySource(
  operation: string,
  length: number,
  load: () => Sliced<Column>,
  partitions = defaultPartitions(length),
): PlanNode {
  return node({ kind: 'source', operation, partitions, length, load });
}

export function range(start: number, step: number, length: number, partitions = defaultPartitions(length)): PlanNode {
  return node({ kind: 'range', operation: 'range', partitions, start, step, length });
}

export function file(operation: string, splits: readonly FileSplit[], columns: readonly string[]): PlanNode {
  return node({ kind: 'file', operation, partitions: Math.max(1, splits.length), splits, columns });
}

const KEEPS_KEYS: ReadonlySet<Step['kind']> = new Set(['filter', 'mapValues', 'flatMapValues', 'combine'] as const);

export function narrow(parent: PlanNode, step: Step, keepsKeys = KEEPS_KEYS.has(step.kind)): PlanNode {
  return node({
    kind: 'narrow',
    operation: step.operation,
    partitions: parent.partitions,
    parents: [parent],
    hashed: parent.hashed && keepsKeys,
    step: Object.freeze(step),
  });
}

export function shuffle(
  operation: string,
  parent: PlanNode,
  placement: Placement,
  partitions: number,
  merge?: CombineStep,
): PlanNode {
  const hashed = placement.kind === 'hash';
  return node({ kind: 'shuffle', operation, partitions, parents: [parent], hashed, placement, merge });
}

function isHashedInto(parent: PlanNode, partitions: number): boolean {
  return parent.hashed && parent.partitions === partitions;
}

/** Pairs placed by the hash of their keys, with no shuffle if they are so already. */
export function hashPartition(operation: string, parent: PlanNode, partitions: number): PlanNode {
  return isHashedInto(parent, partitions) ? parent : shuffle(operation, parent, { kind: 'hash' }, partitions);
}

/** [key, state] for each key of a parent of pairs, combined on the map side. */
export function aggregateByKey(
  operation: string,
  parent: PlanNode,
  { reduce, merge }: Aggregation,
  partitions = parent.partitions,
): PlanNode {
  const reducing: CombineStep = { kind: 'combine', operation, fold: reduce, phase: 'reduce' };
  if (isHashedInto(parent, partitions)) return narrow(parent, reducing);
  const mayRepeatKeys = parent.partitions > 1 && isBuiltIn(reduce);
  const isAssociative = leafFolds(reduce).every((leaf) => leaf.kind === 'builtin' && describeFold(leaf).isAssociative);
  const merging: CombineStep = { ...reducing, fold: merge, phase: 'merge', mayRepeatKeys, isAssociative };
  return shuffle(
    operation,
    narrow(parent, { ...reducing, mayRepeatKeys, shuffledInto: partitions }),
    { kind: 'hash' },
    partitions,
    merging,
  );
}

/** Users' functions can tell how often their zero is used and what is merged. The engine's own cannot. */
const isBuiltIn = (fold: Fold): boolean => leafFolds(fold).every(({ kind }) => kind === 'builtin');

/** [key, state] for a fold that has no merge, or gains nothing from one: the pairs themselves are shuffled. */
export function foldByKey(operation: string, parent: PlanNode, fold: Fold, partitions = parent.partitions): PlanNode {
  return narrow(hashPartition(operation, parent, partitions), { kind: 'combine', operation, fold, phase: 'reduce' });
}

/** Merges the states of neighbouring partitions, leaving `partitions` of them. */
export function mergeStates(operation: string, states: PlanNode, merge: Fold, partitions = 1): PlanNode {
  const gathered = shuffle(operation, states, { kind: 'gather' }, partitions);
  return narrow(gathered, { kind: 'fold', operation, fold: merge, phase: 'merge' });
}

/** One partition with the state of all the parent's elements. */
export function aggregate(operation: string, parent: PlanNode, { reduce, merge }: Aggregation): PlanNode {
  return mergeStates(operation, narrow(parent, { kind: 'fold', operation, fold: reduce, phase: 'reduce' }), merge);
}

/** Pairs in a stable order of their keys, across partitions. */
export function sort(operation: string, parent: PlanNode, order: SortOrder, partitions = parent.partitions): PlanNode {
  const sorted = (pairs: PlanNode): PlanNode => narrow(pairs, { kind: 'sort', operation, order });
  if (partitions === 1) return sorted(shuffle(operation, parent, { kind: 'gather' }, 1));
  return sorted(shuffle(operation, sorted(parent), { kind: 'range', order }, partitions));
}

/** One partition with the first `limit` pairs of `sort`. */
export function sortFirst(operation: string, parent: PlanNode, order: SortOrder, limit: number): PlanNode {
  const step: Step = { kind: 'sort', operation, order, limit };
  return narrow(shuffle(operation, narrow(parent, step), { kind: 'gather' }, 1), step);
}

/** One partition with the first `count` elements after `offset`. Partitions beyond them are never computed. */
export function limit(operation: string, parent: PlanNode, count: number, offset = 0): PlanNode {
  return narrow(coalesce(operation, parent, 1), { kind: 'limit', operation, count, offset });
}

export function sample(parent: PlanNode, sampling: Sampling): PlanNode {
  return narrow(parent, { kind: 'sample', operation: 'sample', ...sampling }, true);
}

export function union(operation: string, parents: readonly PlanNode[]): PlanNode {
  const partitions = parents.reduce((total, parent) => total + parent.partitions, 0);
  return node({ kind: 'union', operation, partitions, parents });
}

export function coalesce(operation: string, parent: PlanNode, partitions: number): PlanNode {
  return partitions < parent.partitions ? node({ kind: 'coalesce', operation, partitions, parents: [parent] }) : parent;
}

export function cartesian(operation: string, left: PlanNode, right: PlanNode): PlanNode {
  return node({ kind: 'cartesian', operation, partitions: left.partitions * right.partitions, parents: [left, right] });
}

/** Spark's choice: the largest hashed parent's count, unless another parent is ten times wider. */
function commonPartitions(parents: readonly PlanNode[]): number {
  const widest = Math.max(...parents.map((parent) => parent.partitions));
  const hashed = Math.max(0, ...parents.map((parent) => (parent.hashed ? parent.partitions : 0)));
  return hashed * 10 > widest ? hashed : widest;
}

export function cogroup(operation: string, sides: readonly PlanNode[], partitions = commonPartitions(sides)): PlanNode {
  const parents = sides.map((side) => hashPartition(operation, side, partitions));
  return node({ kind: 'cogroup', operation, partitions, parents, hashed: true });
}

/** Brings the pairs of both sides that have equal keys into one partition. */
export function partitionedJoin(
  step: JoinStep,
  probe: PlanNode,
  build: PlanNode,
  partitions = commonPartitions([probe, build]),
): PlanNode {
  const { operation, semantics } = step;
  const isPlaced = (side: PlanNode): boolean => semantics === 'sql' && partitions === 1 && side.partitions === 1;
  const parents = [probe, build].map((side) => (isPlaced(side) ? side : hashPartition(operation, side, partitions)));
  return node({ kind: 'join', operation, partitions, parents, hashed: semantics === 'rdd', step: Object.freeze(step) });
}

/** Gives all of `build` to each partition of `probe`, which is not shuffled. */
export function broadcastJoin(step: JoinStep, probe: PlanNode, build: PlanNode): PlanNode {
  const { operation } = step;
  const parents = [probe, shuffle(operation, build, { kind: 'gather', isBroadcast: true }, 1)];
  const { partitions } = probe;
  return node({ kind: 'join', operation, partitions, parents, step: Object.freeze({ ...step, isBroadcast: true }) });
}
