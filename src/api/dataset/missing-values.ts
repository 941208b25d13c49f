import { checkWholeNumber, invalidArgument } from '../../base/checks.ts';
import { isDate } from '../../base/realms.ts';
import { isPlainObject } from '../../base/values.ts';
import type { LogicalPlan } from '../../plan/logical/nodes.ts';
import { filled, filledByType, withEnoughValues } from '../../plan/logical/operations/missing.ts';
import { expectKnownTypes, expectNames, expectNoMore } from './arguments.ts';
import type { Dataset } from './dataset.ts';
import type { Wrap } from './grouping/grouped.ts';
import type { Constant, NameIn, RowOf } from './types.ts';

type Filler = Exclude<Constant, null | undefined | Uint8Array>;
type Kind<Value> = Value extends number | bigint
  ? number | bigint
  : Value extends string
    ? string
    : Value extends boolean
      ? boolean
      : Date;

/** The row, where those of the named columns that hold a `Filling` are no longer null. */
type Complete<T, Names, Filling = unknown, R = RowOf<T>> = string extends Names
  ? T
  : { [K in keyof R]: K extends Names ? ([R[K]] extends [Filling | null] ? Exclude<R[K], null> : R[K]) : R[K] } & {};

function expectFiller(value: unknown): Filler {
  if (isDate(value) || ['number', 'bigint', 'string', 'boolean'].includes(typeof value)) return value as Filler;
  throw invalidArgument('na.fill', 'a number, text, a boolean or a Date', value);
}

/** `dataset.na`. A value is missing if it is null or NaN. */
export class MissingValues<T> {
  readonly #wrap: Wrap;
  readonly #plan: LogicalPlan;

  /** @internal */
  constructor(wrap: Wrap, plan: LogicalPlan) {
    this.#wrap = wrap;
    this.#plan = plan;
  }

  /** Puts the value in place of the missing ones, in these columns or in all. Columns of another kind stay as they are. */
  fill<V extends Filler, Names extends NameIn<T> = NameIn<T>>(
    value: V,
    columns?: readonly Names[],
  ): Dataset<Complete<T, Names, Kind<V>>>;
  /** Fills each of these columns with its own value, which is cast to the column's type. */
  fill<Names extends NameIn<T>>(values: { readonly [Name in Names]: Filler }): Dataset<Complete<T, Names>>;
  fill(value: unknown, columns?: readonly string[]): unknown {
    const [operation, { timeZone }] = ['na.fill', this.#wrap.engine];
    if (isPlainObject(value)) {
      expectNoMore(operation, columns === undefined ? [] : [columns]);
      const values = Object.entries(value).map(([name, each]) => [name, expectFiller(each)] as const);
      return this.#wrap(filled(this.#plan, new Map(values), timeZone));
    }
    if (columns === undefined) expectKnownTypes(operation, this.#plan);
    return this.#wrap(filledByType(this.#plan, expectFiller(value), timeZone, namesOrAll(operation, columns)));
  }

  /** Leaves out the rows that miss a value in any of these columns, or in any at all. */
  drop<Names extends NameIn<T> = NameIn<T>>(columns?: readonly Names[]): Dataset<Complete<T, Names>>;
  /** Leaves out the rows that miss `'any'` or `'all'` of their values, or that have fewer than this many. */
  drop(how: 'any' | 'all' | number, columns?: readonly NameIn<T>[]): Dataset<T>;
  drop(...given: readonly unknown[]): unknown {
    const operation = 'na.drop';
    const [how = 'any', columns, ...extra] = Array.isArray(given[0]) ? ['any', ...given] : given;
    expectNoMore(operation, extra);
    if (typeof how === 'number') checkWholeNumber(operation, 'the least number of values', how, 0);
    else if (how !== 'any' && how !== 'all')
      throw invalidArgument(operation, "'any', 'all', a number or an array of names", how);
    const least = how === 'any' ? undefined : how === 'all' ? 1 : (how as number);
    return this.#wrap(withEnoughValues(this.#plan, namesOrAll(operation, columns), least));
  }
}

function namesOrAll(operation: string, columns: unknown): string[] | undefined {
  return columns === undefined ? undefined : expectNames(operation, [columns].flat());
}
