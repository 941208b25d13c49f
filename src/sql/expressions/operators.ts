// Operators whose meaning depends on the types of their operands, and which so are more than one call of the registry.
import { FoldsparError } from '../../base/errors.ts';
import { isDate } from '../../base/realms.ts';
import { isDecimal, isNumericType, isTemporalType } from '../../columns/data-types.ts';
import { type Shift, shiftDate } from '../../functions/scalar/sql-syntax.ts';
import { constantOf, scalarCall, scalarCallInSql } from '../../plan/expression/calls.ts';
import { type Expression, type Literal, listText, textOf } from '../../plan/expression/expression.ts';
import type { Interval } from '../syntax/tree.ts';
import { asDecimal } from './literals.ts';
import type { Types } from './typing.ts';

type Operands = readonly Expression[];

const COMPARISONS = ['=', '<', '<=', '>', '>=', '<=>', 'BETWEEN'];
const EXACT_ARITHMETIC = ['+', '-', '*', '%'];
/** A longer run of AND or OR is joined by halves, so that it does not nest as deep as it is long. */
const LONGEST_RUN = 16;

export const named = (name: string, expression: Expression): Expression => ({ ...expression, name });

function builtIn(name: string, operands: Operands): Expression {
  const call = scalarCallInSql(name, operands);
  if (call) return call;
  throw new FoldsparError('INVALID_ARGUMENT', `there is no function '${name}'`);
}

export function applyOperator(types: Types, name: string, operands: Operands): Expression {
  const [first, second] = operands;
  if (name === 'AND' || name === 'OR') return connected(types, name, operands);
  if (name === 'DIV') return wholeQuotient(types, operands);
  if (name === 'isnotnull')
    return named(`(${textOf(first)} IS NOT NULL)`, builtIn('NOT', [builtIn('isnull', operands)]));
  if (name === '+' || name === '-') {
    const moved = dateArithmetic(types, name, operands);
    if (moved) return named(`(${textOf(first)} ${name} ${textOf(second)})`, moved);
  }
  let taken = operands;
  if (COMPARISONS.includes(name)) taken = textAsNumbers(types, operands);
  if (EXACT_ARITHMETIC.includes(name)) taken = exactly(types, operands);
  return types.fitted(taken, (each) => builtIn(name, each));
}

function connected(types: Types, name: string, operands: Operands): Expression {
  if (operands.length === 1) return operands[0];
  const cut = operands.length > LONGEST_RUN ? operands.length >> 1 : operands.length - 1;
  const sides = [operands.slice(0, cut), operands.slice(cut)].map((side) => connected(types, name, side));
  return types.fitted(sides, (each) => builtIn(name, each));
}

/** Text that is compared with a number constant is read as a number. */
function textAsNumbers(types: Types, operands: Operands): Operands {
  const [number] = operands.filter((each) => each.kind === 'literal' && isNumericType(types.of(each).type));
  if (!number) return operands;
  const to = types.of(number).type === 'double' ? 'double' : 'bigint';
  return operands.map((each) =>
    each.kind !== 'literal' && types.of(each).type === 'string'
      ? named(each.name, scalarCall('cast', [each], to))
      : each,
  );
}

/** Unless an operand is a double, `0.1` is a decimal, so that `3 * 0.1` is 0.3. */
function exactly(types: Types, operands: Operands): Operands {
  const isExact = (each: Expression): boolean =>
    !!asDecimal(each) || isDecimal(types.of(each)) || ['integer', 'bigint'].includes(types.of(each).type);
  return operands.every(isExact) ? operands.map((each) => asDecimal(each) ?? each) : operands;
}

function wholeQuotient(types: Types, operands: Operands): Expression {
  const [a, b] = operands;
  if (operands.some((each) => !['integer', 'bigint', 'null'].includes(types.of(each).type)))
    throw new FoldsparError('TYPE_MISMATCH', 'DIV needs integers: cast its operands to BIGINT');
  return named(`(${textOf(a)} div ${textOf(b)})`, scalarCall('wholeQuotient', operands));
}

/** A date and a number of days. Undefined if the operands are something else. */
function dateArithmetic(types: Types, name: string, operands: Operands): Expression | undefined {
  const [a, b] = operands.map((each) => types.of(each).type);
  if (a === 'date' && b === 'integer') return builtIn(name === '+' ? 'date_add' : 'date_sub', operands);
  if (a === 'integer' && b === 'date' && name === '+') return builtIn('date_add', operands.toReversed());
  if (!isTemporalType(a) || !isTemporalType(b) || name === '+') return undefined;
  const advice = 'there is no type for an interval, so use datediff or unix_millis';
  throw new FoldsparError('INVALID_ARGUMENT', `subtracting one date from another is not supported: ${advice}`);
}

/** `operand + interval`, or with a `sign` of -1 `operand - interval`. A constant gives a constant, which a scan can use. */
export function withInterval(types: Types, operand: Expression, sign: number, interval: Interval): Expression {
  const name = `(${textOf(operand)} ${sign > 0 ? '+' : '-'} ${interval.text})`;
  const [months, days, millis] = [interval.months, interval.days, interval.millis].map((size) => sign * size + 0);
  const call = types.fitted([operand], ([date]) => {
    const needsTime = millis !== 0 && types.of(date).type === 'date';
    const start = needsTime ? scalarCall('cast', [date], 'timestamp') : date;
    return named(name, scalarCall('addInterval', [start], { months, days, millis, zone: types.timeZone }));
  });
  const typed = types.of(call);
  const [start] = typed.operands;
  if (typed.kind !== 'call' || start.kind !== 'literal' || !isDate(start.value)) {
    const isInMonths = types.of(operand).type === 'date' && months !== 0 && days === 0 && millis === 0;
    return isInMonths ? named(name, builtIn('add_months', [operand, constantOf(months)])) : call;
  }
  const value = shiftDate(start.value, typed.parameter as Shift, name);
  return { kind: 'literal', name, value, typing: { type: typed.type } };
}

/** `operand IN (list)`. A binding that is an array stands for its items. */
export function among(types: Types, given: Expression, list: Operands): Expression {
  const spreads = (each: Expression): each is Literal & { value: unknown[] } =>
    each.kind === 'literal' && Array.isArray(each.value) && types.of(given).type !== 'array';
  const items = list.flatMap((each) => (spreads(each) ? each.value.map(constantOf) : [each]));
  const name = `(${textOf(given)} IN (${listText(items)}))`;
  return types.fitted(textAsNumbers(types, [given, ...items]), ([operand, ...others]) => {
    if (others.every((each) => each.kind === 'literal'))
      return named(
        name,
        scalarCall(
          'isin',
          [operand],
          others.map(({ value }) => value),
        ),
      );
    const tests = others.map((other) => builtIn('=', [operand, other]));
    return named(name, connected(types, 'OR', tests));
  });
}
