import { parseExpression } from '../../../sql/index.ts';
import { expectNoMore, expectText } from '../arguments.ts';
import { Column, expressionOf, operandOf, scalar } from '../column.ts';
import type { Constant, Derived, Given, Like, Named, Ref, Typed } from '../types.ts';
import { type Calculated, named, type Test, type Widened } from './scalar/calls.ts';
import type { ColumnOrName } from './types.ts';

/** The column with exactly this name. In `select`, `'*'` is all of them. */
export function col<Name extends string>(name: Name): Column<Ref<Name>, Name> {
  return new Column(expressionOf('col', name));
}

/** For `orderBy`: ascending, with nulls first. */
export function asc<C extends ColumnOrName>(column: C): Column<Named<C>> {
  return new Column<Named<C>>(expressionOf('asc', column)).asc();
}

/** For `orderBy`: descending, with nulls last. */
export function desc<C extends ColumnOrName>(column: C): Column<Named<C>> {
  return new Column<Named<C>>(expressionOf('desc', column)).desc();
}

/** An expression in SQL, such as `'sum(price * qty) AS total'`. Its names are looked up in the Dataset that is given it. */
export function expr<Value = unknown>(text: string): Column<Value> {
  return new Column(parseExpression('expr', expectText('expr', text, 'SQL text')));
}

/** A constant. */
export function lit<Value>(value: Value): Column<Widened<Given<Value>>> {
  return new Column(operandOf(value));
}

/** The result of `when`: null where no condition holds, until `otherwise` says what else. */
export class Cases<Values, Conditions> extends Column<Derived<Like<'value'> | null, Values, unknown, Conditions>> {
  readonly #branches: readonly unknown[];

  /** @internal */
  constructor(branches: readonly unknown[]) {
    super(operandOf(scalar('when', branches)));
    this.#branches = branches;
  }

  when<C extends Typed, V extends Typed | Constant>(
    condition: C,
    value: V,
    ...extra: []
  ): Cases<Values | Given<V>, Conditions | Test<C>> {
    expectNoMore('when', extra);
    return new Cases([...this.#branches, condition, value]);
  }

  otherwise<V extends Typed | Constant>(
    value: V,
  ): Column<Derived<Like<'value'> | Like<'nulls'>, Values | Given<V>, unknown, Conditions>> {
    return scalar('when', [...this.#branches, value]);
  }
}

/** `value` where `condition` is true. Only the branch that is taken is evaluated. */
export function when<C extends Typed, V extends Typed | Constant>(
  condition: C,
  value: V,
  ...extra: []
): Cases<Given<V>, Test<C>> {
  expectNoMore('when', extra);
  return new Cases([condition, value]);
}

/** The first of the columns that is not null. */
export function coalesce<const Cs extends readonly ColumnOrName[], Last extends ColumnOrName>(
  ...columns: [...Cs, Last]
): Column<Derived<Like<'value'>, Named<Cs[number]>> | Derived<Like<'value'> | Like<'nulls'>, Named<Last>>> {
  return named('coalesce', columns);
}

export function abs<C extends ColumnOrName>(column: C): Calculated<Like<'number'>, C> {
  return named('abs', [column]);
}

/** Rounds to `scale` decimal places, with halves away from zero. A negative scale rounds to tens, hundreds and so on. */
export function round<C extends ColumnOrName>(column: C, scale?: number): Calculated<Like<'number'>, C> {
  return named('round', [column], scale);
}

export function pow<B extends ColumnOrName | number, E extends ColumnOrName | number>(
  base: B,
  exponent: E,
): Calculated<number, B | E> {
  return named('pow', [base, exponent]);
}

export function sqrt<C extends ColumnOrName>(column: C): Calculated<number, C> {
  return named('sqrt', [column]);
}
