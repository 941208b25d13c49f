import { FoldsparError } from '../../../base/errors.ts';
import { SCALARS, typeCall } from '../../../functions/scalar/registry.ts';
import { expectKind, unify, widen } from '../../../functions/typing.ts';
import { type Input, inputsOf, type Scalar } from '../../../jit/expression/scalar.ts';
import { bind, intern } from '../../expression/binding.ts';
import type { Expression } from '../../expression/expression.ts';
import type { TypedField } from '../../expression/scope.ts';
import { columnAt, columnsOf, positionOf } from '../../expression/scope.ts';
import { filtersLeft } from '../../physical/join.ts';
import { filter, node, project } from '../build.ts';
import { conjunction, conjunctsOf } from '../conjuncts.ts';
import { estimateRows } from '../estimate.ts';
import type { Join, JoinCondition, LogicalPlan } from '../nodes.ts';
import { relocated } from '../scalars.ts';
import { withKnownColumns } from './open.ts';

export type Sides = readonly [LogicalPlan, LogicalPlan];

/** A scalar of each side, which have to be equal for two rows to match. */
export interface JoinKey {
  readonly operands: readonly Scalar[];
  readonly nullSafe: boolean;
}

function joinKey(what: string, operands: readonly Scalar[], nullSafe = false): JoinKey {
  const common = unify(what, operands);
  return { operands: operands.map((operand) => widen(operand, common)), nullSafe };
}

/** The key that a condition stands for, if it equates the two sides. It reads the left's `width` columns, then the right's. */
export function joinKeyOf(condition: Scalar, width: number): JoinKey | undefined {
  const equality = condition.kind === 'call' && SCALARS[condition.operator].equality;
  if (!equality) return undefined;
  const sides = condition.operands.map((operand) =>
    [...new Set(inputsOf(operand).map(({ path }) => ((path[0] as number) < width ? 'left' : 'right')))].join(),
  );
  const [left, right] = ['left', 'right'].map((side) => condition.operands[sides.indexOf(side)]);
  if (!left || !right) return undefined;
  const operands = [left, relocated(right, (position) => ({ path: [position - width] }))];
  return joinKey(`join: ${condition.name}`, operands, equality === 'nullSafe');
}

export function crossJoined(inputs: Sides, operation = 'crossJoin'): LogicalPlan {
  const fields = inputs.flatMap((side) => side.fields);
  return node({ kind: 'crossJoin', operation, inputs, form: 'row', fields, columns: inputs.map(columnsOf) });
}

export function joinedByKeys(
  operation: string,
  inputs: Sides,
  how: Join['how'],
  keys: readonly JoinKey[],
  condition?: JoinCondition,
): LogicalPlan {
  const leftOnly = filtersLeft(how);
  const fields = inputs.slice(0, leftOnly ? 1 : 2).flatMap((side, at) => {
    const mayBeAbsent = how === 'full' || how === (at === 0 ? 'right' : 'left');
    if (!mayBeAbsent) return side.fields;
    return side.fields.map((field): TypedField => ({ ...field, nullable: true, open: field.open && 'optional' }));
  });
  return node({
    kind: 'join',
    operation,
    inputs,
    form: leftOnly ? inputs[0].form : 'row',
    fields,
    how,
    keys: inputs.map((_, side) => keys.map(({ operands }) => operands[side])),
    nullSafe: keys.map(({ nullSafe }) => nullSafe),
    estimates: inputs.map(estimateRows),
    condition,
    columns: [columnsOf(inputs[0]), leftOnly ? [] : columnsOf(inputs[1])],
  });
}

/** The keys come first and once, then the other columns of the left, then those of the right. */
export function joined([left, right]: Sides, names: readonly string[], how: Join['how']): LogicalPlan {
  const operation = 'join';
  const inputs = [withKnownColumns(operation, left, names), withKnownColumns(operation, right, names)] as const;
  const keys = names.map((name) =>
    joinKey(
      `join: the column '${name}'`,
      inputs.map((side) => columnAt(side, positionOf(operation, side, name))),
    ),
  );
  const both = joinedByKeys(operation, inputs, how, keys);

  const all = columnsOf(both);
  const width = inputs[0].fields.length;
  const keyed: readonly Input[] = how === 'full' ? all : how === 'right' ? all.slice(width) : all.slice(0, width);
  const first = names.map((name) => {
    const own = keyed.filter((column) => column.name === name);
    return own.length > 1 ? typeCall(name, 'coalesce', own) : own[0];
  });
  const others = all.filter(({ name }) => !names.includes(name as string));
  return project(operation, both, [...names, ...others.map(({ name }) => name as string)], [...first, ...others]);
}

/** All the columns of the left, then those of the right. Equalities between the sides become keys. */
export function joinedOn(inputs: Sides, condition: Expression, how: Join['how']): LogicalPlan {
  const operation = 'join';
  const everyPair = crossJoined(inputs, operation);
  const conjuncts = conjunctsOf(expectKind(operation, 'booleans', bind(operation, everyPair, condition)));
  const found = conjuncts.map((conjunct) => joinKeyOf(conjunct, inputs[0].fields.length));
  const keys = found.filter((key) => key !== undefined);
  const others = conjuncts.filter((_, i) => !found[i]);
  if (others.length === 0) return joinedByKeys(operation, inputs, how, keys);
  const rest = conjunction(others);
  if (how !== 'inner') return joinedByKeys(operation, inputs, how, keys, conditionOver(inputs, rest));
  return filter(operation, joinedByKeys(operation, inputs, how, keys), rest);
}

function conditionOver([left, right]: Sides, test: Scalar): JoinCondition {
  const width = left.fields.length;
  const read: number[] = [];
  for (const { path } of inputsOf(test)) intern(read, path[0] as number);
  read.sort((a, b) => a - b);
  const operands = [
    read.filter((position) => position < width).map((position) => columnAt(left, position)),
    read.filter((position) => position >= width).map((position) => columnAt(right, position - width)),
  ];
  return { operands, test: relocated(test, (position) => ({ path: [read.indexOf(position)] })) };
}

/** The rows of the left that are, or are not, among those of the right. Columns pair by position, and null equals null. */
export function joinedByPosition(operation: string, inputs: Sides, how: 'semi' | 'anti'): LogicalPlan {
  const [left, right] = inputs.map(columnsOf);
  if (left.length !== right.length) {
    const problem = `one side has ${left.length} columns, but the other has ${right.length}`;
    throw new FoldsparError('LENGTH_MISMATCH', `${operation}: ${problem}`);
  }
  const keys = left.map((column, i) => joinKey(`${operation}: the column '${column.name}'`, [column, right[i]], true));
  return joinedByKeys(operation, inputs, how, keys);
}
