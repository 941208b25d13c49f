import type { AnyFunction } from '../../base/values.ts';
import type { NamedType } from '../../columns/data-types.ts';
import type { Direction } from '../../columns/keys/ordering.ts';
import type { AggregateName } from '../../functions/aggregate/registry.ts';
import type { ScalarName } from '../../functions/scalar/registry.ts';
import type { LogicalPlan } from '../logical/nodes.ts';
import type { CustomCall } from '../physical/aggregate-calls.ts';
import type { SqlText } from './sql-text.ts';
import type { Ordering, Windowed, WindowFunction } from './window-expression.ts';

/** What a Column holds: an expression as it was written, before it meets a Dataset. */
export type Expression = Named &
  (
    | ColumnReference
    | Literal
    | {
        readonly kind: 'call';
        readonly operator: ScalarName;
        readonly operands: Expressions;
        readonly parameter?: unknown;
      }
    | { readonly kind: 'alias'; readonly of: Expression }
    | { readonly kind: 'order'; readonly of: Expression; readonly direction: Direction }
    /** A user's function of the Dataset's whole element. */
    | { readonly kind: 'apply'; readonly fn: AnyFunction }
    /** The Dataset's whole element, as the second argument of `reduce`. */
    | { readonly kind: 'element'; readonly reduce: AnyFunction }
    | { readonly kind: 'grouping' | 'groupingId'; readonly operands: Expressions }
    | Aggregate
    | Subquery
    | SqlText
    | Windowed
    | WindowFunction
  );

type Expressions = readonly Expression[];

interface Named {
  /** The name of the column that it makes: Spark's, unless it was given one. */
  readonly name: string;
  /** How it reads inside another name, where that differs. */
  readonly text?: string;
}

export interface ColumnReference extends Named {
  readonly kind: 'column';
  readonly position?: number;
  /** The positions of the open columns that it is a property of. */
  readonly within?: readonly number[];
  /** The alias of the Dataset that the column has to come from. */
  readonly qualifier?: string;
  /** The Dataset that the column has to come from. */
  readonly dataset?: LogicalPlan;
}

export interface Literal extends Named {
  readonly kind: 'literal';
  readonly value: unknown;
  /** Given where the value does not show it, as for SQL's `1.0`. */
  readonly typing?: NamedType;
}

/** In SQL: the one value of a query, whether it has a row, or whether the operand is among its values. It is never bound. */
export interface Subquery extends Named {
  readonly kind: 'subquery';
  readonly test: 'value' | 'exists' | 'in';
  readonly operands: Expressions;
  readonly plan: LogicalPlan;
}

export type AggregatorFunctions = Omit<CustomCall, 'name' | 'inputs'>;

export interface Aggregate extends Named {
  readonly kind: 'aggregate';
  readonly aggregate: AggregateName | AggregatorFunctions;
  readonly operands: Expressions;
  readonly parameter?: unknown;
  /** Set when it sees each value, or combination of values, once. */
  readonly distinct?: boolean;
  /** It sees only the rows where this is true. */
  readonly filter?: Expression;
}

export function textOf({ name, text }: Expression): string {
  return text ?? name;
}

/** A key to sort by. */
export function ordering(of: Expression, direction: Direction): Ordering {
  const { descending, nullsFirst } = direction;
  const name = `${textOf(of)} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
  return { kind: 'order', name, of, direction };
}

export function listText(expressions: Expressions): string {
  return expressions.map(textOf).join(', ');
}
