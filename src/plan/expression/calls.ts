// A call of a function of the registry as an Expression: its arguments checked, and its result named as in Spark.
import { FoldsparError } from '../../base/errors.ts';
import { formatValue } from '../../columns/values/format.ts';
import { AGGREGATES, type AggregateName } from '../../functions/aggregate/registry.ts';
import { SCALARS, type ScalarName } from '../../functions/scalar/registry.ts';
import { called, type Signature } from '../../functions/signature.ts';
import { WINDOW_FUNCTIONS, type WindowName } from '../../functions/window/registry.ts';
import { type Aggregate, type Expression, textOf } from './expression.ts';
import type { WindowFunction } from './window-expression.ts';

export function scalarCall(operator: ScalarName, operands: readonly Expression[], parameter?: unknown): Expression {
  return { kind: 'call', operator, ...callOf(operator, SCALARS[operator], operands, parameter) };
}

let bySqlName: Map<string, ScalarName> | undefined;

/** A call as SQL writes it: by any of the function's names, with constants among the arguments. Undefined if there is none. */
export function scalarCallInSql(name: string, args: readonly Expression[]): Expression | undefined {
  bySqlName ??= new Map(
    Object.entries(SCALARS).flatMap(([key, { sql }]) => sql.map((each) => [each.toLowerCase(), key as ScalarName])),
  );
  const written = name.toLowerCase();
  const operator = bySqlName.get(written);
  if (!operator) return undefined;
  const entry = SCALARS[operator];
  const operands = entry.reversedInSql ? args.toReversed() : [...args];
  const [constant] = entry.parameter ? operands.splice(entry.parameter.comesFirst ? 0 : entry.arity, 1) : [];
  if (constant && constant.kind !== 'literal')
    throw new FoldsparError('INVALID_ARGUMENT', `${written}: expected a constant, but got ${textOf(constant)}`);
  return { kind: 'call', operator, ...callOf(written, { ...entry, sql: [written] }, operands, constant?.value) };
}

export function constantOf(value: unknown): Expression {
  return { kind: 'literal', name: formatValue(value), value: value ?? null };
}

export function aggregateCall(aggregate: AggregateName, given: readonly Expression[], parameter?: unknown): Aggregate {
  const entry = AGGREGATES[aggregate];
  const [first] = given;
  const isStar = entry.takesStar && first?.kind === 'column' && first.name === '*' && first.position === undefined;
  const call = callOf(aggregate, isStar ? { ...entry, arity: 0 } : entry, isStar ? given.slice(1) : given, parameter);
  return { kind: 'aggregate', aggregate, ...call };
}

export function windowCall(name: WindowName, operands: readonly Expression[], parameter?: unknown): WindowFunction {
  return { kind: 'windowFunction', function: name, ...callOf(name, WINDOW_FUNCTIONS[name], operands, parameter) };
}

/** The parameter of a function that `namesOperands`. */
export const ownNames = (operands: readonly Expression[]): (string | undefined)[] =>
  operands.map(({ kind, name }) => (kind === 'column' || kind === 'alias' ? name : undefined));

function callOf(operation: string, signature: Signature, columns: readonly Expression[], given: unknown) {
  const { sql, arity, variadic, defaults = [], optional = defaults.length, spell = called(sql[0]) } = signature;
  if (columns.length < arity || (!variadic && columns.length > arity + optional)) {
    const least = `${variadic ? 'at least ' : ''}${arity === 1 ? 'one column' : `${arity} columns`}`;
    const expected = optional > 0 ? `${arity} to ${arity + optional} arguments` : least;
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: expected ${expected}`);
  }
  const operands = [...columns, ...defaults.slice(columns.length - arity).map(constantOf)];
  const written = given === undefined ? signature.parameter?.default : given;
  const parameter = signature.namesOperands ? ownNames(operands) : signature.parameter?.check(operation, written);
  return { name: spell(operands.map(textOf), written as never), operands, parameter };
}

/** The aggregate over just the rows where `condition` is true. */
export function filteredAggregate(call: Expression, condition: Expression): Aggregate {
  if (call.kind !== 'aggregate') {
    const problem = `${textOf(call)} is not an aggregate: call filter straight after one, as in F.sum(…).filter(…)`;
    throw new FoldsparError('INVALID_ARGUMENT', `filter: ${problem}`);
  }
  const filter = call.filter ? scalarCall('and', [call.filter, condition]) : condition;
  return { ...call, name: `${call.name} FILTER (WHERE ${textOf(condition)})`, filter };
}
