import type { Sliced } from '../../base/slices.ts';
import type { Column } from '../../columns/column.ts';
import type { SortOrder } from '../../columns/keys/ordering.ts';
import type { DataType } from '../../columns/schema.ts';
import type { JoinStep } from './join.ts';
import type { CombineStep, Step } from './steps.ts';

/** Lineage: frozen descriptions of partitioned data. RDDs and Datasets build the same nodes, through build.ts. */
export type PlanNode =
  | SourceNode
  | RangeNode
  | FileNode
  | NarrowNode
  | ShuffleNode
  | UnionNode
  | CoalesceNode
  | CartesianNode
  | CogroupNode
  | JoinNode;

interface Node<Kind> {
  readonly kind: Kind;
  /** The API call that made this node, for errors and `explain`. */
  readonly operation: string;
  readonly partitions: number;
  readonly parents: readonly PlanNode[];
  /** True when the elements are pairs and each is in the partition that its key's hash picks. */
  readonly hashed: boolean;
}

/** Data in memory, borrowed from the user, cut into even slices. */
export interface SourceNode extends Node<'source'> {
  readonly length: number;
  /** Gives the data. Only the first load may take long. */
  readonly load: () => Sliced<Column>;
}

/** The numbers `start + i * step`, never materialised. */
export interface RangeNode extends Node<'range'> {
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

/** A piece of a file, as plain data. Only io/ knows the rest of its fields. */
export interface FileSplit {
  readonly bytes: number;
  /** About how many rows it has, if that is known. */
  readonly rows?: number;
  /** For a file of columns, how many bytes of text would take as long as the parts that are read. */
  readonly effort?: number;
  /** Of the columns that are read, those that are fields inside a struct. `path[0]` is the file's column. */
  readonly nested?: ReadonlyMap<string, { readonly path: readonly string[]; readonly type: DataType }>;
  /** The parts of it that a filter rules out, which `bytes` and `rows` still count. */
  readonly skipped?: { readonly splits: number; readonly rows: number };
}

/** Record batches with just `columns`, a partition per split. */
export interface FileNode extends Node<'file'> {
  readonly splits: readonly FileSplit[];
  readonly columns: readonly string[];
}

/** A step applied to each partition of the parent. */
export interface NarrowNode extends Node<'narrow'> {
  readonly step: Step;
}

/** Which partition an element goes to. `hash` and `range` look at the key of a pair. */
export type Placement =
  | { readonly kind: 'hash' }
  /** Each of the parent's partitions must be in this order. */
  | { readonly kind: 'range'; readonly order: SortOrder }
  | { readonly kind: 'roundRobin' }
  /** Runs of neighbouring partitions go, whole, to one. With `isBroadcast`, many tasks will read that one. */
  | { readonly kind: 'gather'; readonly isBroadcast?: boolean };

/** A stage boundary. Each new partition reads its share of the parent's partitions, in their order. */
export interface ShuffleNode extends Node<'shuffle'> {
  readonly placement: Placement;
  /** Merges equal keys from different partitions, each of which holds a key once, unless `mayRepeatKeys`. */
  readonly merge?: CombineStep;
}

/** The partitions of all the parents, one after another. */
export type UnionNode = Node<'union'>;

/** Runs of neighbouring partitions read by one task, lazily and in order. */
export type CoalesceNode = Node<'coalesce'>;

/** Every [left, right] pair, with a partition for each pair of partitions. */
export type CartesianNode = Node<'cartesian'>;

/** Brings together pairs with equal keys from parents that are hashed alike. Gives [key, [values, values, ...]]. */
export type CogroupNode = Node<'cogroup'>;

/** Joins each partition of the first parent to the same one of the second or, in a broadcast, to its only one. */
export interface JoinNode extends Node<'join'> {
  readonly step: JoinStep;
}
