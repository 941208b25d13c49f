import { chooseFrom, invalidArgument } from '../../../base/checks.ts';
import { FoldsparError } from '../../../base/errors.ts';
import { isPlainObject } from '../../../base/values.ts';
import { isNumericType } from '../../../columns/data-types.ts';
import { AGGREGATES, type AggregateName, takesOneColumn } from '../../../functions/aggregate/registry.ts';
import { expectKind } from '../../../functions/typing.ts';
import { input } from '../../../jit/expression/scalar.ts';
import { bind } from '../../../plan/expression/binding.ts';
import { aggregateCall } from '../../../plan/expression/calls.ts';
import type { Expression } from '../../../plan/expression/expression.ts';
import { textOf } from '../../../plan/expression/expression.ts';
import { limit, project } from '../../../plan/logical/build.ts';
import type { LogicalPlan } from '../../../plan/logical/nodes.ts';
import { aggregated, distinctRows, type Grouping } from '../../../plan/logical/operations/aggregate.ts';
import { type Pivot, pivoted, pivotValues } from '../../../plan/logical/operations/pivot.ts';
import { everyColumn, sorted } from '../../../plan/logical/operations/select.ts';
import type { ActionOptions, Engine } from '../../../runtime/engine.ts';
import { describeFields, describeList, INSPECT } from '../../inspect.ts';
import { expectKnownTypes, expectNoMore } from '../arguments.ts';
import { expressionOver, expressionsOver } from '../catalog.ts';
import { Column, expressionOf, operandOf } from '../column.ts';
import type { Dataset } from '../dataset.ts';
import * as aggregates from '../functions/aggregates.ts';
import type {
  AllFit,
  Constant,
  Fits,
  Flat,
  NameIn,
  NumericNameIn,
  Row,
  Selectable,
  Selected,
  Typed,
} from '../types.ts';

/** Makes Datasets of one context. */
export interface Wrap {
  <T>(plan: LogicalPlan): Dataset<T>;
  readonly engine: Engine;
}

const MOST_PIVOT_VALUES = 10_000;

type Functions = typeof aggregates;

/** The aggregates that a column's name is enough for. */
type UnaryName = {
  [Name in keyof Functions]: [column: string] extends Parameters<Functions[Name]> ? Name : never;
}[keyof Functions];
export type AggregateMap<T> = { readonly [Name in NameIn<T> | '*']?: UnaryName };

/** The keys, and then the aggregates. A pivot's columns are named by the data. */
type Result<Keys, Pivoted, Aggregates> = Dataset<Flat<Keys & (Pivoted extends true ? Row : Aggregates)>>;

type Shortcut<T, Keys, Names, Sql extends keyof Specialised<string>> = Selected<
  { [Name in Names & string]: ReturnType<Specialised<Name>[Sql]> }[Names & string],
  T,
  keyof Keys extends never ? null : never
>;

interface Specialised<Name extends string> {
  sum: typeof aggregates.sum<Name>;
  avg: typeof aggregates.avg<Name>;
  min: typeof aggregates.min<Name>;
  max: typeof aggregates.max<Name>;
}

/** The rows of a Dataset in groups, from `groupBy`, `rollup`, `cube` or `groupingSets`. */
export class GroupedDataset<T, Keys = Row, Pivoted extends boolean = false> {
  readonly #wrap: Wrap;
  readonly #grouping: Grouping;
  readonly #pivot: Pivot | undefined;

  /** @internal */
  constructor(wrap: Wrap, grouping: Grouping, pivot?: Pivot) {
    this.#wrap = wrap;
    this.#grouping = grouping;
    this.#pivot = pivot;
    for (const key of grouping.keys) bind(grouping.operation, grouping.parent, key);
  }

  /** A row per group, with the keys and then these aggregates, all from one pass over the data. */
  agg<const Cs extends readonly Typed[]>(
    ...columns: AllFit<Cs, T>
  ): Result<Keys, Pivoted, Selected<Cs[number], T, keyof Keys extends never ? null : never>>;
  agg(aggregates: AggregateMap<T>): Result<Keys, Pivoted, Row>;
  agg(...columns: readonly unknown[]): unknown {
    const [map] = columns;
    const listed =
      columns.length === 1 && isPlainObject(map)
        ? Object.entries(map).map(([column, name]) => aggregateNamed(name, column))
        : columns;
    if (listed.length === 0) throw invalidArgument('agg', 'at least one aggregate', map);
    return this.#finish(expressionsOver(this.#wrap.engine, this.#grouping.parent, 'agg', listed));
  }

  /** The number of rows in each group, as the column `count`. */
  count(...extra: []): Result<Keys, Pivoted, { count: number }> {
    expectNoMore('count', extra);
    return this.#finish([operandOf(aggregates.count('*').as('count'))]);
  }

  /** The sum of each of these numeric columns, or of all of them. `avg`, `min` and `max` are alike. */
  sum<Names extends NumericNameIn<T>>(...names: Names[]): Result<Keys, Pivoted, Shortcut<T, Keys, Names, 'sum'>> {
    return this.#each('sum', names);
  }

  avg<Names extends NumericNameIn<T>>(...names: Names[]): Result<Keys, Pivoted, Shortcut<T, Keys, Names, 'avg'>> {
    return this.#each('avg', names);
  }

  mean<Names extends NumericNameIn<T>>(...names: Names[]): Result<Keys, Pivoted, Shortcut<T, Keys, Names, 'avg'>> {
    return this.#each('avg', names);
  }

  min<Names extends NumericNameIn<T>>(...names: Names[]): Result<Keys, Pivoted, Shortcut<T, Keys, Names, 'min'>> {
    return this.#each('min', names);
  }

  max<Names extends NumericNameIn<T>>(...names: Names[]): Result<Keys, Pivoted, Shortcut<T, Keys, Names, 'max'>> {
    return this.#each('max', names);
  }

  /** Gives each of a column's `values` its own result columns. Without `values`, a job finds them, in ascending order. */
  pivot<const C extends Selectable<T>>(
    column: C & Fits<C, T>,
    values: readonly Constant[],
  ): GroupedDataset<T, Keys, true>;
  pivot<const C extends Selectable<T>>(
    column: C & Fits<C, T>,
    options?: ActionOptions,
  ): Promise<GroupedDataset<T, Keys, true>>;
  pivot(given: unknown, values?: readonly Constant[] | ActionOptions): unknown {
    const { parent, levels } = this.#grouping;
    if (levels || this.#pivot)
      throw new FoldsparError('INVALID_ARGUMENT', 'pivot: it comes once, and only after groupBy');
    const column = expressionOver(this.#wrap.engine, parent, 'pivot', given);
    const scalar = bind('pivot', parent, column);
    const { timeZone } = this.#wrap.engine;
    const using = (listed: readonly unknown[]) =>
      new GroupedDataset(this.#wrap, this.#grouping, { column, values: listed, timeZone });
    if (Array.isArray(values)) return using(pivotValues(scalar, values, timeZone));
    if (values !== undefined && !isPlainObject(values)) throw invalidArgument('pivot', 'an array of values', values);
    const unique = distinctRows('pivot', project('pivot', parent, [column.name], [scalar], 'value'));
    const first = limit('pivot', sorted(unique, everyColumn(unique)), MOST_PIVOT_VALUES + 1);
    // Without their type, the values come as they are held, with every digit.
    return this.#wrap(project('pivot', first, [column.name], [input([0])], 'value'))
      .collect(values)
      .then((found) => {
        if (found.length <= MOST_PIVOT_VALUES) return using(found);
        const problem = `${column.name} has more than ${MOST_PIVOT_VALUES} distinct values: list the ones you want`;
        throw new FoldsparError('LIMIT_EXCEEDED', `pivot: ${problem}`);
      });
  }

  #each<R>(operation: UnaryName, names: readonly string[]): Dataset<R> {
    const { parent } = this.#grouping;
    const numeric = everyColumn(parent).filter((_, i) => isNumericType(parent.fields[i].type));
    if (names.length === 0) expectKnownTypes(operation, parent);
    const columns = names.length > 0 ? names.map((name) => expressionOf(operation, name)) : numeric;
    for (const column of columns) expectKind(operation, 'numbers', bind(operation, parent, column));
    return this.#finish(columns.map((column) => operandOf(aggregateNamed(operation, new Column(column)))));
  }

  #finish<R>(expressions: readonly Expression[]): Dataset<R> {
    const grouping = this.#grouping;
    return this.#wrap(this.#pivot ? pivoted(grouping, this.#pivot, expressions) : aggregated(grouping, expressions));
  }

  /** @internal */
  [INSPECT](): string {
    const { keys, parent } = this.#grouping;
    return `GroupedDataset by ${describeList(keys.map(textOf))} of ${describeFields(parent.fields)}`;
  }
}

function aggregateNamed(name: unknown, column: Column | string): Column {
  const camelCase = typeof name === 'string' ? name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase()) : name;
  const unary = Object.keys(AGGREGATES)
    .filter((each) => takesOneColumn(AGGREGATES[each]))
    .sort();
  const chosen = chooseFrom('agg', Object.fromEntries(unary.map((each) => [each, each as AggregateName])), camelCase);
  return new Column(aggregateCall(chosen, [expressionOf(chosen, column)]));
}
