import { checkWholeNumber, invalidArgument } from '../../../base/checks.ts';
import { atOnce } from '../../../base/slices.ts';
import { type Column as Batch, valueColumn } from '../../../columns/column.ts';
import { itemsOf } from '../../../columns/values/from-values.ts';
import { gatherValues } from '../../../columns/values/gather-values.ts';
import { completeRows } from '../../../columns/values/open-rows.ts';
import { toArray } from '../../../columns/values/to-arrays.ts';
import { ordinary } from '../../../functions/typing.ts';
import {
  columnsOf,
  namesOf,
  openPositions,
  positionOf,
  rowPartsOf,
  type Scope,
  type TypedField,
} from '../../../plan/expression/scope.ts';
import { limit, project } from '../../../plan/logical/build.ts';
import type { LogicalPlan } from '../../../plan/logical/nodes.ts';
import type { ActionOptions, Engine } from '../../../runtime/engine.ts';
import { valuesAt } from '../input/tables.ts';
import { elementsOf, tuplesOf } from '../planner.ts';
import { hasMoreColumns, openTable } from './open-table.ts';
import { formatResult, type ShowOptions } from './show.ts';

export interface Result {
  readonly fields: readonly TypedField[];
  /** The batches of each column. */
  readonly parts: readonly (readonly Batch[])[];
  readonly length: number;
}

/** Where the columns were not known beforehand, they are those of the elements that turn up. */
async function resultOf(engine: Engine, action: string, plan: LogicalPlan, options?: ActionOptions): Promise<Result> {
  const batches = await engine.collect(action, tuplesOf(engine, action, plan), options);
  const length = batches.reduce((total, batch) => total + batch.length, 0);
  const items = batches.map((batch) => itemsOf(batch));
  const parts = plan.fields.map((_, i) => items.map((batch) => batch[i]));
  if (!hasMoreColumns(plan, batches)) return { fields: plan.fields, parts, length };
  const table = openTable(action, plan, batches);
  const { fields, form } = table;
  if (form === 'value') return { fields: plan.fields, parts, length };
  return {
    fields,
    length,
    parts: fields.map((_, i) => [valueColumn(Array.from(atOnce(valuesAt(table, i)), (value) => value ?? null))]),
  };
}

/** Where a row lacks a whole side of unknown columns, it gets those that turn up in the other rows. */
export async function collectElements(
  engine: Engine,
  action: string,
  plan: LogicalPlan,
  options?: ActionOptions,
): Promise<unknown[]> {
  const elements = await gatherValues(await engine.collect(action, elementsOf(engine, action, plan), options));
  if (plan.form === 'row' && rowPartsOf(plan).some(({ open }) => open === 'optional'))
    completeRows(elements as object[]);
  return elements;
}

export async function collectColumns(engine: Engine, plan: LogicalPlan, options?: ActionOptions): Promise<object> {
  const action = 'collectColumns';
  const expectDistinct = (scope: Scope): unknown => namesOf(scope).map((name) => positionOf(action, scope, name));
  if (openPositions(plan).length === 0) expectDistinct(plan);
  const shown = project(action, plan, namesOf(plan), columnsOf(plan).map(ordinary), plan.form);
  const { fields, parts } = await resultOf(engine, action, shown, options);
  expectDistinct({ form: 'row', fields });
  const columns: [string, unknown][] = [];
  for (const [i, { name, type }] of fields.entries())
    columns.push([name, await toArray(parts[i], type === 'integer' || type === 'double')]);
  return Object.fromEntries(columns);
}

export async function showString(
  engine: Engine,
  plan: LogicalPlan,
  rows: number,
  options: ShowOptions & ActionOptions,
): Promise<string> {
  const action = 'show';
  if (typeof rows !== 'number') throw invalidArgument(action, 'the number of rows first', rows);
  const count = checkWholeNumber(action, 'the number of rows', rows < 0 ? 0 : Math.min(rows, 2 ** 31), 0);
  if (typeof options !== 'object' || options === null) throw invalidArgument(action, '{ truncate, vertical }', options);
  const { truncate, vertical, signal, ...rest } = options;
  for (const name of Object.keys(rest)) throw invalidArgument(action, 'the name of an option', name);
  if (typeof (truncate ?? true) !== 'boolean') checkWholeNumber(action, 'truncate', truncate as number, 0);
  const result = await resultOf(engine, action, limit(action, plan, count + 1), { signal });
  return formatResult(result, count, options, engine.timeZone);
}
