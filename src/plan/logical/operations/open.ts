// Operations on the properties of open columns, which are not known until a job runs.
import { ANYTHING } from '../../../columns/data-types.ts';
import type { PropertyChanges } from '../../../columns/values/open-rows.ts';
import { call } from '../../../jit/expression/scalar.ts';
import { columnNamed, columnsOf, namesOf, openPositions } from '../../expression/scope.ts';
import { project } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';

/** The plan with these changes to the properties of its open columns, if it has any. */
export function withChangedProperties(
  operation: string,
  plan: LogicalPlan,
  changes: PropertyChanges,
  holds?: 'objects',
): LogicalPlan {
  const open = openPositions(plan);
  const own = changes.filter(([name]) => name !== 'value');
  if (open.length === 0 || own.length === 0) return plan;
  const columns = columnsOf(plan).map((column, position) => {
    if (!open.includes(position)) return column;
    return {
      ...call(
        'changeProperties',
        { ...ANYTHING, open: (column.open === 'values' && holds) || column.open },
        [column],
        own,
      ),
      name: column.name,
    };
  });
  return project(operation, plan, namesOf(plan), columns, plan.form);
}

/**
 * The plan with a column of its own for each of these names, for an operation that takes them by position. Unless they
 * are `required`, it is no error if no element has one.
 */
export function withKnownColumns(
  operation: string,
  plan: LogicalPlan,
  names: readonly string[],
  required = true,
): LogicalPlan {
  const unknown = names.filter((name) => !namesOf(plan).includes(name));
  if (unknown.length === 0 || openPositions(plan).length === 0) return plan;
  const columns = [...columnsOf(plan), ...unknown.map((name) => ({ ...columnNamed(operation, plan, name), required }))];
  const added = project(operation, plan, [...namesOf(plan), ...unknown], columns);
  return withChangedProperties(
    operation,
    added,
    unknown.map((name) => [name, true]),
    'objects',
  );
}
