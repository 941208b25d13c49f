import { FoldsparError } from '../../base/errors.ts';
import { isDate } from '../../base/realms.ts';
import { sameData } from '../../base/same-data.ts';
import { isPlainObject } from '../../base/values.ts';
import { ANYTHING, type Typing, typeOfValue } from '../../columns/data-types.ts';
import { isAbsent, millisOf } from '../../columns/values/instants.ts';
import { AGGREGATES } from '../../functions/aggregate/registry.ts';
import { canFail, SCALARS, typeCall } from '../../functions/scalar/registry.ts';
import { expectKind, operandsFor, ordinary } from '../../functions/typing.ts';
import { fieldsRead } from '../../jit/analyze/fields-read.ts';
import { literal, type Scalar } from '../../jit/expression/scalar.ts';
import type { AggregateCall } from '../physical/aggregate-calls.ts';
import type { Aggregate, AggregatorFunctions, Expression } from './expression.ts';
import { aggregateBehind } from './lineage.ts';
import { partsOfKind } from './parts.ts';
import { applyToElement, columnFor, columnNamed, elementOf, nameIn, namesOf, type Scope } from './scope.ts';

/** Gives the parts of an expression that mean something special in one place, such as the aggregates of `agg`. */
export type Interceptor = (expression: Expression) => Scalar | undefined;

const PLACES: Partial<Record<Expression['kind'], string>> = {
  order: 'orderBy',
  sql: "a Dataset's own methods",
  window: 'select or withColumn',
  windowFunction: 'a window: call over on it',
  grouping: 'the agg of a rollup or cube',
  groupingId: 'the agg of a rollup or cube',
};

/** Resolves an expression's names and checks its types. */
export function bind(operation: string, scope: Scope, expression: Expression, intercept?: Interceptor): Scalar {
  const special = intercept?.(expression);
  if (special) return special;
  const { name } = expression;
  switch (expression.kind) {
    case 'column':
      return columnFor(operation, scope, expression);
    case 'literal':
      return {
        ...literal(isAbsent(expression.value) ? null : expression.value, typeOfValue(expression.value)),
        ...expression.typing,
        name,
      };
    case 'alias':
      return bind(operation, scope, expression.of, intercept);
    case 'call': {
      const operands = expression.operands.map((operand) => bind(operation, scope, operand, intercept));
      const { operator, parameter } = expression;
      const settled = SCALARS[operator].namesOperands ? fieldNames(scope, expression.operands, parameter) : parameter;
      return typeCall(expression.text ?? name, operator, operands, settled);
    }
    case 'apply':
      return { ...applyToElement(operation, scope, expression.fn), name };
    case 'element':
      return elementOf(operation, scope, fieldsRead(expression.reduce, 1));
    default:
      // After `agg(sum('x'))`, the same aggregate stands for the column that it made.
      if (expression.kind !== 'order' && namesOf(scope).includes(name) && !isNamesake(operation, scope, expression))
        return columnNamed(operation, scope, name);
      throw new FoldsparError(
        'INVALID_ARGUMENT',
        `${operation}: ${name} belongs in ${PLACES[expression.kind] ?? 'agg'}`,
      );
  }
}

/** Whether an aggregate of one side of a join only shares its name with a column that was made from the other side. */
function isNamesake(operation: string, scope: Scope, expression: Expression): boolean {
  const namesDataset = partsOfKind(expression, 'column').some((part) => part.kind === 'column' && part.dataset);
  if (expression.kind !== 'aggregate' || !namesDataset) return false;
  const [plan, index = 0] = aggregateBehind(scope, namesOf(scope).indexOf(expression.name)) ?? [];
  const made = plan?.aggregates[index];
  return !!made && !sameData(made.operands, bindAggregate(operation, plan.inputs[0], expression).operands);
}

/** The names that a call took from its operands, as a `select` of those would give them. */
function fieldNames(scope: Scope, operands: readonly Expression[], written: unknown): unknown[] {
  return (written as unknown[]).map((name, i) => (name === operands[i].name ? nameIn(scope, operands[i]) : name));
}

export interface BoundAggregate extends Typing {
  readonly operands: readonly Scalar[];
  /** The call, once the positions of its operands among the aggregation's inputs are known. */
  callAt(inputs: readonly number[]): AggregateCall;
}

export function bindAggregate(
  operation: string,
  scope: Scope,
  expression: Aggregate,
  intercept?: Interceptor,
): BoundAggregate {
  const { name, aggregate, distinct, filter } = expression;
  const written = expression.operands.map((operand) => bind(operation, scope, operand, intercept));
  const condition = filter && expectKind(name, 'booleans', bind(operation, scope, filter, intercept));
  if (typeof aggregate !== 'string') return boundAggregator(name, aggregate, written.map(ordinary), condition);
  const entry = AGGREGATES[aggregate];
  const marked = condition && (entry.takesMarker || written.length === 0) ? [...written, MARKER] : written;
  const given = operandsFor(entry, condition ? marked.map((operand) => nullUnless(condition, operand)) : marked);
  const {
    operands = given,
    parameter = expression.parameter,
    ...typing
  } = entry.type(name, given, expression.parameter);
  const types = operands.map(({ type }) => type);
  const call = { name: aggregate, types, parameter, nullable: operands.some((operand) => operand.nullable) };
  return {
    ...typing,
    operands,
    callAt: (inputs) =>
      distinct ? { ...call, name: 'ofDistinctValues', inputs, parameter: call } : { ...call, inputs },
  };
}

const MARKER = literal(1, 'integer');

/** The operand is computed only where the condition is true, so it cannot fail elsewhere. */
function nullUnless(condition: Scalar, operand: Scalar): Scalar {
  return { ...typeCall('', 'when', [condition, operand]), name: operand.name };
}

/** An Aggregator is given nulls, so with a condition its `reduce` has to be told which rows to pass over. */
function boundAggregator(
  name: string,
  steps: AggregatorFunctions,
  given: readonly Scalar[],
  condition: Scalar | undefined,
): BoundAggregate {
  if (!condition) return { ...ANYTHING, operands: given, callAt: (inputs) => ({ name: 'custom', inputs, ...steps }) };
  const marker = typeCall(name, 'coalesce', [nullUnless(condition, MARKER), literal(0, 'integer')]);
  const reduceAll = steps.reduce as (buffer: unknown, input: unknown) => unknown;
  const reduce =
    given.length === 1
      ? (buffer: unknown, row: unknown[]) => (row[0] === 1 ? reduceAll(buffer, row[1]) : buffer)
      : (buffer: unknown, row: unknown[]) => (row[0] === 1 ? reduceAll(buffer, row.slice(1)) : buffer);
  const operands = given.map((operand) => (canFail(operand) ? nullUnless(condition, operand) : operand));
  return boundAggregator(name, { ...steps, reduce }, [marker, ...operands], undefined);
}

/** Whether two scalars, or two expressions, are built alike. Functions, instances and plans must be the same ones. */
export function isSame(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (isDate(a) && isDate(b)) return millisOf(a) === millisOf(b);
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  return isPlainObject(a) && isPlainObject(b) && !Object.isFrozen(a) && isSame(Object.entries(a), Object.entries(b));
}

/** The position of `item` in `items`, to which it is added unless one like it is there. */
export function intern<T>(items: T[], item: T): number {
  const position = items.findIndex((other) => isSame(other, item));
  return position < 0 ? items.push(item) - 1 : position;
}
