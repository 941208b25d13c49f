import type { AnyFunction } from '../../base/values.ts';
import type { Column } from '../../columns/column.ts';
import type { Typing } from '../../columns/data-types.ts';
import type { DataType } from '../../columns/schema.ts';
import type { Scalar } from '../../jit/expression/scalar.ts';
import type { Seed } from '../../jit/fold.ts';
import type { Graph, Node } from '../../jit/ir/graph.ts';
import type { Arena } from '../../kernels/memory/arena.ts';
import type { NumberFold } from '../../kernels/states/number-states.ts';
import type { Signature } from '../signature.ts';
import type { Spans } from '../window/definition.ts';

/** A function that gives one value for each group, or for each frame of a window. */
export interface AggregateFunction extends Signature {
  /** Its name in the command's `--agg`, if it is offered there. */
  readonly command?: string;
  /** Set when the column `'*'` stands for no operand at all. */
  readonly takesStar?: boolean;
  /** Checks the operands, converts them if need be, and finds the type of the result. `name` is the call as written. */
  readonly type: (name: string, operands: readonly Scalar[], parameter: unknown) => AggregateTyping;
  /** What it is computed from. `mayBeEmpty` says whether a group can be left with no rows to aggregate. */
  readonly states: (call: TypedCall, mayBeEmpty: boolean) => readonly State[];
  readonly finish: Finisher;
  /**
   * Set when it can pick a row whose operands are all null. A call with a filter then gets one more operand, which is
   * null in the rows to leave out. For the others, it is enough that the operands are made null there.
   */
  readonly takesMarker?: boolean;
  /** Set when the result depends on the order of the rows. */
  readonly orderSensitive?: boolean;
  /**
   * The aggregate that gives the same result when it sees each distinct operand only once. A plan can then group by the
   * operands first, which is parallel and can spill, in place of building a set for each group.
   */
  readonly overDistinct?: string;
  /** The result for each of a window's overlapping frames, where merging states would take quadratic time. */
  readonly slide?: (inputs: WindowInputs, frames: Spans, call: TypedCall) => readonly unknown[];
}

/** What is left out stays as it was given. */
export type AggregateTyping = Typing & { readonly operands?: readonly Scalar[]; readonly parameter?: unknown };

export interface TypedCall {
  /** The type of each operand. */
  readonly types: readonly DataType[];
  /** False when no operand is ever null. */
  readonly nullable?: boolean;
  readonly parameter?: unknown;
}

/** A fold of the call's operands: the one operand, or a tuple of several. Calls that need the same state share it. */
export interface State {
  readonly fold: string;
  readonly parameter?: number;
  /** Otherwise the fold skips each row that has a null operand. */
  readonly seesNulls?: boolean;
  /** Set when it reads no operand. */
  readonly ofRows?: boolean;
}

/** Turns a column of each state into results. It uses no kernel without an arena. With one, they may be resident. */
export type Finisher = (states: readonly Column[], call: TypedCall, arena?: Arena) => Column;

export interface WindowInputs {
  /** Each row's operand, or its several operands as an array. */
  readonly values: readonly unknown[];
  readonly operands: readonly Column[];
}

/** How one kind of state is built. RDDs use these too. */
export interface FoldDefinition {
  readonly seed: Seed;
  /** Its meaning in plain JavaScript, which every faster way must equal. */
  readonly step: AnyFunction;
  /** The fold that merges its states, given the same parameter. Absent when that is this fold. */
  readonly mergedBy?: string;
  readonly kernel?: FoldKernel;
  /** Set when, on numbers, the compiler accepts `step`. It must then capture nothing but standard built-ins. */
  readonly arithmetic?: boolean;
  /** An arithmetic step of one number in the IR. It spares a first job loading the parser to read `step`. */
  readonly lower?: (graph: Graph, state: Node, value: Node) => Node;
  /**
   * What can stand for the state of a single row, as far as the merge is concerned: the row's own value if that is a
   * number or a text, or else 1 or 0 as it counts or not. A fold of the first kind is its own merge. Merging such a
   * state must give the very bits that folding the row does.
   */
  readonly rowState?: 'value' | 'count';
  /** Set when it gives the same bits wherever the rows are cut into partitions. A sum of floats does not. */
  readonly isAssociative?: boolean;
  /** Set when `step` changes the state that it is given. An aggregate with such a state can have no other. */
  readonly mutates?: boolean;
  /** Set when a state grows with the rows of its group, outside the kernel memory that a table accounts for. */
  readonly grows?: boolean;
  /** Set when its kernel, over one group, copies nothing of a column that can be read where it lies. */
  readonly readsInPlace?: boolean;
  /** Set on a merge that only gathers its states, so that running it before the shuffle would save nothing. */
  readonly mergesLate?: boolean;
  /** Of a sum of whole numbers: the arithmetic fold that equals it while no state can leave the safe integers. */
  readonly unchecked?: string;
}

/** A hand-written kernel that equals a fold. With `merging` it takes the states of another of its kind. */
export type FoldKernel =
  | { readonly kind: 'counter' | 'wholeSum' }
  | { readonly kind: 'extremeLong'; readonly op: 'min' | 'max' }
  | { readonly kind: 'number'; readonly op: NumberFold; readonly initial: number }
  | { readonly kind: 'lists' | 'numberLists' | 'distinctSet'; readonly merging: boolean }
  | { readonly kind: 'hyperLogLog'; readonly precision: number; readonly merging: boolean }
  | { readonly kind: 'extremeText'; readonly op: 'min' | 'max' }
  | { readonly kind: 'pick'; readonly rule: PickRule; readonly isRanked: boolean }
  | { readonly kind: 'greatest'; readonly most: number };

/** Which row of a group is kept: by its position, or by its rank. */
export type PickRule = 'first' | 'last' | 'min' | 'max';

/** Makes a fold from its parameter, when a plan first needs it. */
export type FoldMaker = (parameter: never) => FoldDefinition;

type Traits = Omit<FoldDefinition, 'seed' | 'step'>;

export function fromZero(value: unknown, step: AnyFunction, traits?: Traits): FoldDefinition {
  return { seed: { kind: 'zero', value }, step, ...traits };
}

export function fromFirst(step: AnyFunction, traits?: Traits): FoldDefinition {
  return { seed: { kind: 'first' }, step, ...traits };
}
