import { checkFunction, checkWholeNumber, invalidArgument } from '../../base/checks.ts';
import { FoldsparError } from '../../base/errors.ts';
import { isPlainObject } from '../../base/values.ts';
import type { Schema } from '../../columns/schema.ts';
import type { ColumnReference, Expression } from '../../plan/expression/expression.ts';
import { applyToElement, namesOf } from '../../plan/expression/scope.ts';
import { filter, limit, project, sample } from '../../plan/logical/build.ts';
import type { LogicalPlan } from '../../plan/logical/nodes.ts';
import { distinctRows, firstOfEach, groupingBySets } from '../../plan/logical/operations/aggregate.ts';
import { flatMapped, mapped, renamed } from '../../plan/logical/operations/elements.ts';
import { crossJoined, joined, joinedOn, type Sides } from '../../plan/logical/operations/join.ts';
import { levelsOf } from '../../plan/logical/operations/levels.ts';
import {
  aliased,
  dropped,
  filtered,
  ownColumn,
  selected,
  sorted,
  withColumnRenamed,
  withColumns,
} from '../../plan/logical/operations/select.ts';
import { compared } from '../../plan/logical/operations/sets.ts';
import { unionByName, unionByPosition } from '../../plan/logical/operations/union.ts';
import { unpivoted } from '../../plan/logical/operations/unpivot.ts';
import type { ActionOptions, Engine } from '../../runtime/engine.ts';
import { parseExpression, planFilter } from '../../sql/index.ts';
import { describeFields, INSPECT } from '../inspect.ts';
import { RDD } from '../rdd/rdd.ts';
import type { Tuples } from '../rdd/types.ts';
import { samplingOf } from '../sampling.ts';
import { expectNames, expectNoMore, expectText, joinColumnsOf, joinTypeOf } from './arguments.ts';
import { catalogOf, expressionOver, expressionsOver, registeredIn } from './catalog.ts';
import { Column, operandOf } from './column.ts';
import { DESCRIPTION, described, SUMMARY } from './grouping/describe.ts';
import { type AggregateMap, GroupedDataset, type Wrap } from './grouping/grouped.ts';
import { type KeyedDataset, keyed } from './grouping/keyed.ts';
import { MissingValues } from './missing-values.ts';
import type { ArrowResult } from './output/arrow-result.ts';
import { collectColumns, collectElements, showString } from './output/results.ts';
import type { ShowOptions } from './output/show.ts';
import { formatSchema } from './output/show-schema.ts';
import { arrowTableOf } from './output/write-plan.ts';
import { Writer } from './output/writer.ts';
import { cachePlan, elementsOf, explainPlan, uncachePlan } from './planner.ts';
import type * as Rows from './row-types.ts';
import type { AllFit, Derived, Fits, Named, NameIn, Ref, Row, RowOf, Selectable, Selected, Typed } from './types.ts';

export type DataFrame = Dataset<Row>;

/** @internal The plan of a Dataset that `operation` was given, which has to be of the engine's context. */
export let planIn: (engine: Engine, operation: string, dataset: unknown) => LogicalPlan;

/**
 * A table of typed, nullable columns, whose elements are of type T. Transformations return a new Dataset at once, and
 * raise an error then if a name or a type is wrong. Actions run a job, which reads only the columns that it needs.
 */
export class Dataset<T = Row> {
  readonly #engine: Engine;
  readonly #plan: LogicalPlan;
  readonly #wrap: Wrap;

  static {
    planIn = (engine, operation, dataset) => {
      if (dataset instanceof Dataset && dataset.#engine === engine) return dataset.#plan;
      throw invalidArgument(operation, 'a Dataset of the same context', dataset);
    };
  }

  /** @internal */
  constructor(engine: Engine, plan: LogicalPlan) {
    this.#engine = engine;
    this.#plan = plan;
    this.#wrap = Object.assign(<U>(next: LogicalPlan) => new Dataset<U>(engine, next), { engine });
  }

  get columns(): string[] {
    return namesOf(this.#plan);
  }

  get schema(): Schema {
    return this.#plan.fields.map(({ name, type, nullable, precision, scale }) =>
      scale === undefined ? { name, type, nullable } : { name, type, nullable, precision, scale },
    );
  }

  get rdd(): RDD<T> {
    return new RDD(this.#engine, elementsOf(this.#engine, 'rdd', this.#plan));
  }

  /** Writes the rows as CSV, JSON, Parquet or Arrow. */
  get write(): Writer {
    return new Writer(this.#engine, this.#plan);
  }

  /** Fills or drops missing values. */
  get na(): MissingValues<T> {
    return new MissingValues(this.#wrap, this.#plan);
  }

  /** The same Dataset with another element type for the compiler. Nothing is checked or converted. */
  as<U>(): Dataset<U> {
    return this as unknown as Dataset<U>;
  }

  /** The same rows under a name, which then qualifies their columns, as in `F.col('name.price')`. */
  alias(name: string): Dataset<T> {
    if (name === '') throw invalidArgument('alias', 'a name', name);
    return this.#wrap(aliased(this.#plan, expectText('alias', name)));
  }

  /** This Dataset's own column, which a join tells apart from another of that name. In `select`, `'*'` is all of them. */
  col<Name extends NameIn<T> | '*'>(name: Name): Column<Ref<Name>, Name> {
    return new Column(ownColumn(this.#plan, expectText('col', name)));
  }

  /** Rows as objects, with these names for the columns in order. */
  toDF<const Names extends readonly string[]>(...names: Names): Dataset<Rows.Renamed<T, Names>> {
    return this.#wrap(renamed(this.#plan, expectNames('toDF', names)));
  }

  /** `'*'` stands for all the columns. With an aggregate among them, the result is one row. */
  select<const Cs extends readonly (Selectable<T> | '*')[]>(
    ...columns: AllFit<Cs, T>
  ): Dataset<Selected<Cs[number], T>> {
    return this.#wrap(selected('select', this.#plan, this.#expressions('select', columns)));
  }

  /** As `select`, where each is a column's name or else an item of SQL's SELECT list, such as `'price * 2 AS twice'`. */
  selectExpr(...texts: string[]): DataFrame {
    const operation = 'selectExpr';
    const columns = texts.map((text) =>
      this.columns.includes(text)
        ? text
        : new Column(parseExpression(operation, expectText(operation, text, 'SQL text'))),
    );
    return this.#wrap(selected('select', this.#plan, this.#expressions(operation, columns)));
  }

  /** Adds a column at the end, or replaces the one of that name. */
  withColumn<Name extends string, C extends Typed>(
    name: Name,
    column: C & Fits<C, T>,
  ): Dataset<Rows.With<T, Name, Named<C>>> {
    const operation = 'withColumn';
    return this.#wrap(
      withColumns(operation, this.#plan, [[expectText(operation, name), this.#expression(operation, column)]]),
    );
  }

  /** As `withColumn` for each property. All of them read this Dataset's columns, and not each other. */
  withColumns<Cs extends Readonly<Record<string, Typed>>>(
    columns: Cs & { [Name in keyof Cs]: Fits<Cs[Name], T> },
  ): Dataset<Rows.WithAll<T, Cs>> {
    const operation = 'withColumns';
    if (!isPlainObject(columns as unknown)) throw invalidArgument(operation, 'an object of Columns', columns);
    const added = Object.entries(columns).map(([name, column]) => [name, this.#expression(operation, column)] as const);
    return this.#wrap(withColumns(operation, this.#plan, added));
  }

  withColumnRenamed<From extends NameIn<T>, To extends string>(from: From, to: To): Dataset<Rows.Moved<T, From, To>> {
    expectNames('withColumnRenamed', [from, to]);
    return this.#wrap(withColumnRenamed(this.#plan, from, to));
  }

  /** A name drops every column that has it. A Column drops the one that it refers to, such as one side's key after a join. */
  drop<Names extends NameIn<T> = never>(...columns: (Names | Typed)[]): Dataset<Rows.Without<RowOf<T>, Names>> {
    const referenceTo = (column: unknown): string | ColumnReference => {
      const expression = column instanceof Column ? operandOf(column) : undefined;
      return expression?.kind === 'column'
        ? expression
        : expectText('drop', column, 'a name or a reference to a column');
    };
    return this.#wrap(dropped(this.#plan, columns.map(referenceTo)));
  }

  /** Keeps the rows where a Column or a condition in SQL is true, or for which a function returns a truthy value. */
  filter<S extends T>(condition: (element: T) => element is S): Dataset<S>;
  filter(condition: string | ((element: T) => unknown)): Dataset<T>;
  filter<C extends Typed>(condition: C & Fits<Typed<Derived<never, Named<C>, boolean | null>>, T>): Dataset<T>;
  filter(condition: Typed | string | ((element: T) => unknown), ...extra: []): unknown {
    const [operation, plan] = ['filter', this.#plan];
    expectNoMore(operation, extra);
    // Scala's `col.isNull` has no parentheses. Here it would be a function that keeps every row.
    if (typeof condition === 'function' && condition === Column.prototype[condition.name as keyof object])
      throw new FoldsparError('INVALID_ARGUMENT', `filter: call the Column's method, as in ${condition.name}()`);
    if (typeof condition === 'string' && !this.columns.includes(condition))
      return this.#wrap(planFilter(operation, condition, plan, catalogOf(this.#engine)));
    if (typeof condition !== 'function')
      return this.#wrap(filtered(operation, plan, this.#expression(operation, condition)));
    return this.#wrap(filter(operation, plan, applyToElement(operation, plan, condition)));
  }

  /** The same as `filter`. */
  get where(): this['filter'] {
    return this.filter;
  }

  /** If `fn` returns an object or array literal, that gives the columns. `types` can name them, and fix their types. */
  map<U>(fn: (element: T) => U | Tuples, types?: Rows.ColumnTypes): Dataset<U> {
    return this.#wrap(mapped(this.#plan, checkFunction('map', fn), types));
  }

  flatMap<U>(fn: (element: T) => Iterable<U | Tuples>, types?: Rows.ColumnTypes): Dataset<U> {
    return this.#wrap(flatMapped(this.#plan, checkFunction('flatMap', fn), types));
  }

  /** Each row once. All the columns count. */
  distinct(...extra: []): Dataset<T> {
    expectNoMore('distinct', extra);
    return this.#wrap(distinctRows('distinct', this.#plan));
  }

  /** The first row for each combination of values in these columns. Without names, the same as `distinct`. */
  dropDuplicates(...names: readonly (NameIn<T> | readonly NameIn<T>[])[]): Dataset<T> {
    const operation = 'dropDuplicates';
    const keys = expectNames(operation, names.flat());
    return this.#wrap(keys.length > 0 ? firstOfEach(operation, this.#plan, keys) : distinctRows(operation, this.#plan));
  }

  /** About this fraction of the rows, each chosen on its own. The same seed, 0 by default, chooses the same rows. */
  sample(fraction: number, seed?: number): Dataset<T>;
  sample(withReplacement: boolean, fraction: number, seed?: number): Dataset<T>;
  sample(...given: readonly unknown[]): Dataset<T> {
    return this.#wrap(sample(this.#plan, samplingOf(given)));
  }

  /** A stable sort. Nulls come first in ascending order, and last in descending. */
  orderBy<const Cs extends readonly Selectable<T>[]>(...columns: AllFit<Cs, T>): Dataset<T> {
    return this.#wrap(sorted(this.#plan, this.#expressions('orderBy', columns)));
  }

  /** The same as `orderBy`. */
  get sort(): this['orderBy'] {
    return this.orderBy;
  }

  /** All but the first `count` rows. */
  offset(count: number): Dataset<T> {
    const skipped = checkWholeNumber('offset', 'the number of rows', count, 0);
    return this.#wrap(limit('offset', this.#plan, Infinity, skipped));
  }

  limit(count: number): Dataset<T> {
    return this.#wrap(limit('limit', this.#plan, checkWholeNumber('limit', 'the number of rows', count, 0)));
  }

  /** These rows and then the other's, with columns matched by position. Duplicates stay. */
  union<U = T>(other: Dataset<U>, ...extra: []): Dataset<Rows.Stacked<T, U>> {
    expectNoMore('union', extra);
    return this.#wrap(unionByPosition(this.#beside('union', other)));
  }

  /** The rows that are in the other too, each once. Columns are matched by position, and null equals null. */
  intersect<U = T>(other: Dataset<U>, ...extra: []): Dataset<T> {
    expectNoMore('intersect', extra);
    return this.#wrap(compared('intersect', this.#beside('intersect', other)));
  }

  /** As `intersect`, for the rows that are not in the other. */
  except<U = T>(other: Dataset<U>, ...extra: []): Dataset<T> {
    expectNoMore('except', extra);
    return this.#wrap(compared('except', this.#beside('except', other)));
  }

  /** As `union`, with columns matched by name. A column that one side is allowed to lack is null there. */
  unionByName<U>(other: Dataset<U>, options?: { readonly allowMissingColumns?: boolean }): Dataset<Rows.Merged<T, U>> {
    if (options !== undefined && !isPlainObject(options as unknown))
      throw invalidArgument('unionByName', '{ allowMissingColumns }', options);
    return this.#wrap(unionByName(this.#beside('unionByName', other), options?.allowMissingColumns === true));
  }

  /** Pairs the rows whose `columns` are equal and not null. Those columns come first, and once. */
  join<U, On extends NameIn<T> & NameIn<U>, How extends Rows.JoinType = 'inner'>(
    other: Dataset<U>,
    columns: On | readonly On[],
    how?: How,
  ): Dataset<Rows.Joined<RowOf<T>, RowOf<U>, On, How>>;
  /**
   * Pairs the rows for which `condition` is true. The result has all the columns of both sides.
   *
   * @example
   * orders.join(prices, orders.col('item').eq(prices.col('id')).and(F.col('day').geq(F.col('since'))), 'left');
   */
  join<U, C extends Typed, How extends Rows.JoinType = 'inner'>(
    other: Dataset<U>,
    condition: C & Fits<Typed<Derived<never, Named<C>, boolean | null>>, Rows.Paired<RowOf<T>, RowOf<U>, 'inner'>>,
    how?: How,
  ): Dataset<Rows.Paired<RowOf<T>, RowOf<U>, How>>;
  join(other: Dataset<unknown>, on: string | readonly string[] | Typed, how?: string): unknown {
    const [sides, type] = [this.#beside('join', other), joinTypeOf(how ?? 'inner')];
    if (on instanceof Column)
      return this.#wrap(joinedOn(sides, expressionOver(this.#engine, crossJoined(sides), 'join', on), type));
    return this.#wrap(joined(sides, joinColumnsOf(on as string | string[]), type));
  }

  crossJoin<U>(other: Dataset<U>): Dataset<Rows.Joined<RowOf<T>, RowOf<U>, never, 'inner'>> {
    return this.#wrap(crossJoined(this.#beside('crossJoin', other)));
  }

  /** One row of aggregates over all the rows. */
  agg<const Cs extends readonly Typed[]>(...columns: AllFit<Cs, T>): Dataset<Selected<Cs[number], T>>;
  agg(aggregates: AggregateMap<T>): DataFrame;
  agg(...columns: readonly unknown[]): unknown {
    return this.#group<unknown, Row>('agg', []).agg(...(columns as Typed[]));
  }

  groupBy<const Cs extends readonly Selectable<T>[]>(
    ...columns: AllFit<Cs, T>
  ): GroupedDataset<T, Selected<Cs[number], T>> {
    return this.#group('groupBy', columns);
  }

  /** Groups by each prefix of the columns. In a subtotal, the keys that are rolled away are null. */
  rollup<const Cs extends readonly Selectable<T>[]>(
    ...columns: AllFit<Cs, T>
  ): GroupedDataset<T, Rows.Subtotals<Cs, T>> {
    return this.#group('rollup', columns, levelsOf('rollup', columns.length));
  }

  /** Groups by each subset of the columns. */
  cube<const Cs extends readonly Selectable<T>[]>(...columns: AllFit<Cs, T>): GroupedDataset<T, Rows.Subtotals<Cs, T>> {
    return this.#group('cube', columns, levelsOf('cube', columns.length));
  }

  /** Groups by each of the sets. `columns` gives the order of the keys, which is otherwise that of their first mention. */
  groupingSets<const C extends Selectable<T> = never, const Cs extends readonly Selectable<T>[] = []>(
    sets: readonly (readonly C[])[],
    ...columns: AllFit<Cs, T>
  ): GroupedDataset<T, Rows.Subtotals<(C | Cs[number])[], T>> {
    const operation = 'groupingSets';
    if (!Array.isArray(sets) || sets.length === 0 || !sets.every(Array.isArray))
      throw invalidArgument(operation, 'an array of one or more arrays of columns', sets);
    const [listed, ...each] = [columns, ...sets].map((set) => this.#expressions(operation, set));
    return new GroupedDataset(this.#wrap, groupingBySets(operation, this.#plan, each, listed));
  }

  /** Turns columns into rows: the `ids`, and the name and value of each of `values`, or of each other column. */
  unpivot<const Id extends Selectable<T>, const V extends Selectable<T>, Name extends string, Value extends string>(
    ids: readonly Id[],
    values: readonly V[],
    nameColumn: Name,
    valueColumn: Value,
  ): Dataset<Rows.Unpivoted<T, Id, V, Name, Value>>;
  unpivot<const Id extends Selectable<T>, Name extends string, Value extends string>(
    ids: readonly Id[],
    nameColumn: Name,
    valueColumn: Value,
  ): Dataset<Rows.Unpivoted<T, Id, string extends NameIn<T> ? string : Exclude<NameIn<T>, Id>, Name, Value>>;
  unpivot(...given: readonly unknown[]): unknown {
    const operation = 'unpivot';
    const [ids, values, name, value] = given.length === 3 ? [given[0], null, given[1], given[2]] : given;
    const listed = (columns: unknown): Expression[] => this.#expressions(operation, [columns].flat());
    const names = expectNames(operation, [name, value]);
    return this.#wrap(unpivoted(this.#plan, listed(ids), values == null ? undefined : listed(values), names));
  }

  groupByKey<K>(fn: (element: T) => K | Tuples): KeyedDataset<K, T> {
    return keyed(this.#wrap, this.#plan, checkFunction('groupByKey', fn));
  }

  /** The count, mean, stddev, min and max of these columns, or of all numeric and text ones, as text. */
  describe(...names: NameIn<T>[]): Dataset<{ summary: string } & Record<string, string | null>> {
    return this.#wrap(described('describe', this.#plan, DESCRIPTION, names));
  }

  /** As `describe`, with the quartiles too, or else with these statistics, such as `'count_distinct'` and `'99%'`. */
  summary(...statistics: string[]): Dataset<{ summary: string } & Record<string, string | null>> {
    const chosen = statistics.length > 0 ? expectNames('summary', statistics) : SUMMARY;
    return this.#wrap(described('summary', this.#plan, chosen));
  }

  /** Lets this context's SQL read these rows as a table of that name, whatever its case. */
  createOrReplaceTempView(name: string): void {
    const operation = 'createOrReplaceTempView';
    if (expectText(operation, name) === '') throw invalidArgument(operation, 'a name', name);
    registeredIn(this.#engine).views.set(name.toLowerCase(), this.#plan);
  }

  /** Keeps all the columns in memory once an action has computed them. */
  cache(): this {
    cachePlan(this.#engine, this.#plan);
    return this;
  }

  unpersist(): this {
    uncachePlan(this.#engine, this.#plan);
    return this;
  }

  async count(options?: ActionOptions): Promise<number> {
    const [{ count }] = await this.#group<T, unknown>('count', []).count().#elements('count', options);
    return count;
  }

  collect(options?: ActionOptions): Promise<T[]> {
    return this.#elements('collect', options);
  }

  take(count: number, options?: ActionOptions): Promise<T[]> {
    return this.#leading('take', count, options);
  }

  /** The first row. It is an error if there is none. */
  async first(options?: ActionOptions): Promise<T> {
    const rows = await this.#leading('first', 1, options);
    if (rows.length === 0) throw new FoldsparError('EMPTY_INPUT', 'first: the Dataset is empty');
    return rows[0];
  }

  /** With a count the same as `take`, and without one the same as `first`. */
  head(options?: ActionOptions): Promise<T>;
  head(count: number, options?: ActionOptions): Promise<T[]>;
  head(count?: number | ActionOptions, options?: ActionOptions): Promise<unknown> {
    return count === undefined || typeof count === 'object' ? this.first(count) : this.#leading('head', count, options);
  }

  async isEmpty(options?: ActionOptions): Promise<boolean> {
    const bare = this.#wrap(project('isEmpty', this.#plan, [], []));
    return (await bare.#leading('isEmpty', 1, options)).length === 0;
  }

  /** The rows in order, computed as they are asked for. */
  async *toLocalIterator(options?: ActionOptions): AsyncGenerator<T, void, undefined> {
    yield* this.rdd.toLocalIterator(options);
  }

  /** An array for each column, which is yours to keep: a Float64Array for numbers without nulls. */
  collectColumns(options?: ActionOptions): Promise<Rows.Arrays<RowOf<T>>> {
    return collectColumns(this.#engine, this.#plan, options) as Promise<Rows.Arrays<RowOf<T>>>;
  }

  /** The columns as a table of flechette, which Observable Plot and Arquero take as it is. No row is made. */
  toArrow(options?: ActionOptions): Promise<ArrowResult> {
    return arrowTableOf(this.#engine, this.#plan, options);
  }

  /** The first `rows` rows as the table that Spark prints. */
  showString(rows = 20, options: ShowOptions & ActionOptions = {}): Promise<string> {
    return showString(this.#engine, this.#plan, rows, options);
  }

  async show(rows?: number, options?: ShowOptions & ActionOptions): Promise<void> {
    console.log(await this.showString(rows, options));
  }

  printSchema(): void {
    console.log(formatSchema(this.#plan.fields));
  }

  /** The optimised plan, then the stages of a job that collects it: whether each step is a kernel or JavaScript, and why. */
  explain(): string {
    return explainPlan(this.#engine, this.#plan);
  }

  async #leading(action: string, count: number, options?: ActionOptions): Promise<T[]> {
    const first = limit(action, this.#plan, checkWholeNumber(action, 'the number of rows', count, 0));
    return this.#wrap<T>(first).#elements(action, options);
  }

  #elements(action: string, options?: ActionOptions): Promise<T[]> {
    return collectElements(this.#engine, action, this.#plan, options) as Promise<T[]>;
  }

  #group<U, Keys>(operation: string, columns: readonly unknown[], levels?: readonly number[]): GroupedDataset<U, Keys> {
    const keys = this.#expressions(operation, columns);
    return new GroupedDataset(this.#wrap, { operation, parent: this.#plan, keys, levels });
  }

  #beside<U>(operation: string, other: Dataset<U>): Sides {
    return [this.#plan, planIn(this.#engine, operation, other)];
  }

  #expressions(operation: string, columns: readonly unknown[]): Expression[] {
    return expressionsOver(this.#engine, this.#plan, operation, columns);
  }

  #expression(operation: string, column: unknown): Expression {
    return expressionOver(this.#engine, this.#plan, operation, column);
  }

  /** @internal */
  [INSPECT](): string {
    return `Dataset ${describeFields(this.schema)}`;
  }
}
