import { FoldsparError } from '../../../base/errors.ts';
import type { Direction } from '../../../columns/keys/ordering.ts';
import { expectKind } from '../../../functions/typing.ts';
import type { Input } from '../../../jit/expression/scalar.ts';
import { bind } from '../../expression/binding.ts';
import { constantOf, scalarCall } from '../../expression/calls.ts';
import type { ColumnReference, Expression } from '../../expression/expression.ts';
import { columnFor, columnNamed, nameIn, namesOf, positionsFor, type Scope } from '../../expression/scope.ts';
import { filter, node, passingOn, project } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';
import { aggregated } from './aggregate.ts';
import { withGenerators } from './explode.ts';
import { withChangedProperties } from './open.ts';
import { bindWithWindows } from './window.ts';

/** References to all the columns, which hold even where names repeat. */
export function everyColumn(scope: Scope): Expression[] {
  return namesOf(scope).map((name, position) => ({ kind: 'column', name, position }));
}

function hasAggregate(expression: Expression): boolean {
  if (expression.kind === 'alias') return hasAggregate(expression.of);
  if (expression.kind === 'call') return expression.operands.some(hasAggregate);
  return expression.kind === 'aggregate';
}

function projected(operation: string, parent: LogicalPlan, expressions: readonly Expression[]): LogicalPlan {
  const { input, scalars } = bindWithWindows(operation, parent, expressions).over(parent);
  const names = expressions.map((expression) => nameIn(parent, expression));
  return project(operation, input, names, scalars);
}

/** The columns that `*` or `alias.*` stands for. Anything else stands for itself. */
export function expanded(scope: Scope, expression: Expression): Expression[] {
  if (expression.kind !== 'column' || expression.position !== undefined || nameIn(scope, expression) !== '*')
    return [expression];
  const [all, positions] = [everyColumn(scope), positionsFor(scope, expression)];
  if (positions.length === 0 && expression.name.endsWith('.*')) return everyField(scope, expression);
  // Binding reports a qualifier that no column has.
  return positions.length === 0 && all.length > 0 ? [expression] : positions.map((position) => all[position]);
}

/** The fields that `struct.*` stands for. */
function everyField(scope: Scope, star: ColumnReference): Expression[] {
  const whole = { ...star, name: star.name.slice(0, -'.*'.length) };
  const { type, fields } = columnFor('select', scope, whole);
  if (type !== 'struct' || !fields)
    throw new FoldsparError('TYPE_MISMATCH', `select: ${whole.name} is not known to be a struct: name its fields`);
  return fields.map(({ name }) => ({ kind: 'alias', name, of: scalarCall('getField', [whole, constantOf(name)]) }));
}

/** A reference that holds wherever this column of `dataset` is handed on. */
export function ownColumn(dataset: LogicalPlan, name: string): ColumnReference {
  if (name === '*') return { kind: 'column', name, dataset };
  const { path = [] } = columnNamed('col', dataset, name) as Partial<Input>;
  return { kind: 'column', name: path.length === 1 ? namesOf(dataset)[path[0] as number] : name, dataset };
}

export function aliased(parent: LogicalPlan, alias: string): LogicalPlan {
  return node({ kind: 'project', ...passingOn('alias', parent), alias });
}

/** The column `*` stands for all. With an aggregate among the columns, the result is one row. */
export function selected(operation: string, parent: LogicalPlan, columns: readonly Expression[]): LogicalPlan {
  const expressions = columns.flatMap((each) => expanded(parent, each));
  return withGenerators(operation, expressions, (plain) =>
    plain.some(hasAggregate) ? aggregated({ operation, parent, keys: [] }, plain) : projected(operation, parent, plain),
  );
}

/** Each column takes the place of the one of its name, or else goes at the end. All read the parent's columns. */
export function withColumns(
  operation: string,
  parent: LogicalPlan,
  columns: readonly (readonly [string, Expression])[],
): LogicalPlan {
  const added = columns.map(([name, of]): Expression => ({ kind: 'alias', name, of }));
  const kept = everyColumn(parent).map((each) => added.find(({ name }) => name === each.name) ?? each);
  const all = [...kept, ...added.filter((each) => !kept.includes(each))];
  const plan = withGenerators(operation, all, (plain) => projected(operation, parent, plain));
  return withChangedProperties(
    operation,
    plan,
    columns.map(([name]) => [name, true]),
  );
}

export function withColumnRenamed(parent: LogicalPlan, from: string, to: string): LogicalPlan {
  const operation = 'withColumnRenamed';
  const columns = everyColumn(parent).map((each) => (each.name === from ? { ...each, name: to } : each));
  return withChangedProperties(operation, projected(operation, parent, columns), [[from, to]]);
}

/** A name drops every column that has it, and a reference only the one that it stands for. */
export function dropped(parent: LogicalPlan, columns: readonly (string | ColumnReference)[]): LogicalPlan {
  const names = columns.filter((column) => typeof column === 'string');
  const referred = columns.flatMap((column) => (typeof column === 'string' ? [] : [columnFor('drop', parent, column)]));
  const isDropped = (name: string, at: number): boolean =>
    names.includes(name) || referred.some((each) => each.kind === 'input' && each.path.join() === `${at}`);
  const kept = everyColumn(parent).filter(({ name }, at) => !isDropped(name, at));
  const all = [...names, ...referred.map(({ name }) => name as string)];
  return withChangedProperties(
    'drop',
    projected('drop', parent, kept),
    all.map((name) => [name, null]),
  );
}

export function filtered(operation: string, parent: LogicalPlan, condition: Expression): LogicalPlan {
  return filter(operation, parent, expectKind(operation, 'booleans', bind(operation, parent, condition)));
}

function directionOf(expression: Expression): Direction {
  return expression.kind === 'order' ? expression.direction : { descending: false, nullsFirst: true };
}

export function sorted(parent: LogicalPlan, expressions: readonly Expression[]): LogicalPlan {
  const operation = 'orderBy';
  const keys = expressions.map((each) => bind(operation, parent, each.kind === 'order' ? each.of : each));
  return node({ kind: 'sort', ...passingOn(operation, parent), keys, directions: expressions.map(directionOf) });
}
