// Filling and dropping missing values, which are null and NaN.
import { FoldsparError } from '../../../base/errors.ts';
import { commonType, typeOfValue } from '../../../columns/data-types.ts';
import { castValue } from '../../../functions/scalar/cast-value.ts';
import { type ScalarName, typeCall } from '../../../functions/scalar/registry.ts';
import { type Input, literal, type Scalar, typingOf } from '../../../jit/expression/scalar.ts';
import { columnNamed, columnsOf, namesOf, openPositions, positionOf } from '../../expression/scope.ts';
import { filter, project } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';
import { withKnownColumns } from './open.ts';

/** A call that the user did not write, named for plans and errors. */
const callOf = (operator: ScalarName, operands: readonly Scalar[], parameter?: unknown): Scalar =>
  typeCall(`${operator}(${operands.map(({ name }) => name ?? '…').join(', ')})`, operator, operands, parameter);

function isPresent(column: Scalar): Scalar {
  const isNull = callOf('isNull', [column]);
  if (column.type !== 'double' && column.type !== 'any') return callOf('not', [isNull]);
  return callOf('not', [callOf('or', [isNull, callOf('eq', [column, literal(NaN, 'double')])])]);
}

function withFilling(column: Input, value: unknown, timeZone: string): Scalar {
  const given = { type: typeOfValue(value), nullable: false };
  const typing = column.type === 'any' || column.type === 'null' ? given : { ...typingOf(column), nullable: false };
  // A Date at midnight in UTC is a day, which no zone moves.
  const zone = given.type === 'date' ? undefined : timeZone;
  const cast = castValue(value, given, { ...typing, zone }, `na.fill: the column '${column.name}'`);
  const filling = { ...literal(cast, typing.type), ...typing };
  return { ...callOf('when', [isPresent(column), column, filling]), nullable: false };
}

/** Each named column with its value, cast to its type, in place of the missing ones. */
export function filled(given: LogicalPlan, values: ReadonlyMap<string, unknown>, timeZone: string): LogicalPlan {
  const parent = withKnownColumns('na.fill', given, [...values.keys()]);
  const byPosition = new Map([...values].map(([name, value]) => [positionOf('na.fill', parent, name), value]));
  return filling(parent, timeZone, (position) => byPosition.get(position));
}

/** As `filled`, in those of the named columns, or of all, that are of the value's kind. */
export function filledByType(
  given: LogicalPlan,
  value: unknown,
  timeZone: string,
  names?: readonly string[],
): LogicalPlan {
  const parent = withKnownColumns('na.fill', given, names ?? []);
  const chosen = names?.map((name) => positionOf('na.fill', parent, name));
  return filling(parent, timeZone, (position) => {
    const suits = commonType(parent.fields[position].type, typeOfValue(value));
    return suits && (chosen?.includes(position) ?? true) ? value : undefined;
  });
}

function filling(parent: LogicalPlan, timeZone: string, valueAt: (position: number) => unknown): LogicalPlan {
  const columns = columnsOf(parent).map((column, i) =>
    valueAt(i) === undefined ? column : withFilling(column, valueAt(i), timeZone),
  );
  return project('na.fill', parent, namesOf(parent), columns, parent.form);
}

/** Joins the halves, so that a thousand columns do not nest a thousand deep. */
function combined(operator: ScalarName, scalars: readonly Scalar[]): Scalar {
  const half = scalars.length >> 1;
  if (half === 0) return scalars[0];
  return callOf(operator, [combined(operator, scalars.slice(0, half)), combined(operator, scalars.slice(half))]);
}

/** The rows that have at least `least` values, or else all of them, in the named columns or in all. */
export function withEnoughValues(parent: LogicalPlan, names?: readonly string[], least?: number): LogicalPlan {
  const operation = 'na.drop';
  if (!names && openPositions(parent).length > 0)
    throw new FoldsparError(
      'INVALID_ARGUMENT',
      `${operation}: name the columns, since they are not known until the job runs`,
    );
  const columns = names?.map((name) => columnNamed(operation, parent, name)) ?? columnsOf(parent);
  const tests = columns.map(isPresent);
  if (tests.length === 0) return filter(operation, parent, literal(!least, 'boolean'));
  if (least === undefined) return filter(operation, parent, combined('and', tests));
  const ones = tests.map((test) => callOf('cast', [test], 'integer'));
  return filter(operation, parent, callOf('geq', [combined('plus', ones), literal(least, 'integer')]));
}
