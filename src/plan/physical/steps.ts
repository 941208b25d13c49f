import type { AnyFunction } from '../../base/values.ts';
import type { SortOrder } from '../../columns/keys/ordering.ts';
import type { AggregateCall } from './aggregate-calls.ts';
import type { Fold } from './folds.ts';
import type { JoinStep } from './join.ts';
import type { TableStep } from './table-steps.ts';

/** What a task does to a partition's batches. Steps are plain data and users' functions, so that they can be serialized. */
export type Step =
  | ElementStep
  | FlatMapStep
  | PartitionStep
  | PlainStep
  | LimitStep
  | SampleStep
  | SortStep
  | JoinStep
  | CombineStep
  | FoldStep
  | PickStep
  | LevelsStep
  | RegroupStep
  | FinishStep
  | TableStep;

interface Named {
  /** The API call that made this step, for errors and `explain`. */
  readonly operation: string;
}

/** At most one element out for each element in. These are the steps that compile. */
export interface ElementStep extends Named {
  readonly kind: 'map' | 'filter' | 'mapValues' | 'keyBy';
  readonly fn: AnyFunction;
  /** Set for a `map` whose elements are tuples of the arguments of `fn`. */
  readonly spreads?: boolean;
}

export interface FlatMapStep extends Named {
  readonly kind: 'flatMap' | 'flatMapValues';
  readonly fn: AnyFunction;
}

/** `fn(elements)`, or `fn(partition index, elements)`, returns an iterable. */
export interface PartitionStep extends Named {
  readonly kind: 'mapPartitions' | 'mapPartitionsWithIndex';
  readonly fn: AnyFunction;
}

/**
 * `pairs` refuses anything else;
 * `keys` and `values` pick a side of pairs; `keyBySelf` turns x into [x, x]; `glom` turns a partition into one array;
 * `numbers` turns bigints into numbers and refuses anything else; `discard` gives nothing;
 * `zipWithIndex` turns [x, the size of every partition] into [x, its position]; `eachItem` turns a tuple into its items.
 */
export interface PlainStep extends Named {
  readonly kind:
    | 'pairs'
    | 'keys'
    | 'values'
    | 'keyBySelf'
    | 'glom'
    | 'numbers'
    | 'discard'
    | 'zipWithIndex'
    | 'eachItem';
}

/** The first `count` elements of the partition after `offset`. Reading stops there. */
export interface LimitStep extends Named {
  readonly kind: 'limit';
  readonly count: number;
  readonly offset: number;
}

export interface Sampling {
  /** How often each element is chosen, on average. */
  readonly fraction: number;
  readonly withReplacement: boolean;
  readonly seed: number;
}

export interface SampleStep extends Named, Sampling {
  readonly kind: 'sample';
}

/** A stable sort of the partition's pairs by key, keeping only the first `limit` if that is given. */
export interface SortStep extends Named {
  readonly kind: 'sort';
  readonly order: SortOrder;
  readonly limit?: number;
}

interface Folding extends Named {
  readonly fold: Fold;
  /** `reduce` folds elements into states. `merge` folds those states, strictly in order. */
  readonly phase: 'reduce' | 'merge';
}

/** Pairs in; one [key, state] out for each distinct key, in order of first appearance. */
export interface CombineStep extends Folding {
  readonly kind: 'combine';
  /** Set on both sides of a shuffle when the map side is free to give a key more than one state. */
  readonly mayRepeatKeys?: boolean;
  /** Of a merge: set when it gives the same states however the rows before it were cut into tasks. */
  readonly isAssociative?: boolean;
  /** On the map side, the number of partitions that its output is hashed into. Order matters only within each. */
  readonly shuffledInto?: number;
}

/** The partition's one state. An empty partition gives none if the fold needs an element to begin. */
export interface FoldStep extends Folding {
  readonly kind: 'fold';
}

/** Turns each row into [tuple of its items at `keys`, row]. With no keys, rows pass unchanged. */
export interface PickStep extends Named {
  readonly kind: 'pick';
  readonly keys: readonly number[];
}

/** Repeats each [keys, states], or [keys, row], for every level, with null for the keys rolled away and the level as one more key. */
export interface LevelsStep extends Named {
  readonly kind: 'levels';
  readonly levels: readonly number[];
}

/** Turns each [keys, states] into one row: the keys, and then the states. */
export interface RegroupStep extends Named {
  readonly kind: 'regroup';
}

/** Turns [keys, states], or just states when there are no keys, into a row of results. */
export interface FinishStep extends Named {
  readonly kind: 'finish';
  readonly keys: number;
  readonly calls: readonly AggregateCall[];
  /** For each call, the positions of the states that it is computed from. */
  readonly states: readonly (readonly number[])[];
  readonly names: readonly string[];
}
