import { invalidArgument } from '../../base/checks.ts';
import { FoldsparError } from '../../base/errors.ts';
import { isBytes, isDate } from '../../base/realms.ts';
import { UTC } from '../../columns/time/zone.ts';
import { NARROW_DIGITS } from '../../columns/values/decimals.ts';
import { formatValue } from '../../columns/values/format.ts';
import { parseIsoDate } from '../../columns/values/parse-dates.ts';
import { constantOf, scalarCall } from '../../plan/expression/calls.ts';
import type { Expression, Literal } from '../../plan/expression/expression.ts';

const NUMBER = /^([+-]?)(\d*)(\.\d*)?(e[+-]?\d+)?(bd|[lsydf])?$/;
const MOST_DECIMAL_DIGITS = 38;

/** The decimal that each literal such as 1.10 is in Spark. Only arithmetic makes use of that. */
const decimals = new WeakMap<Expression, Literal>();

export const asDecimal = (expression: Expression): Literal | undefined => decimals.get(expression);

/** `text` is a number as the tokens have it, with its sign. */
export function numberLiteral(text: string): Expression {
  const [, sign, whole, point, exponent = '', suffix] = NUMBER.exec(text) as RegExpExecArray;
  const digits = `${sign}${whole || 0}${point ?? ''}`;
  const value = Number(digits + exponent);
  if (!Number.isFinite(value)) throw new FoldsparError('OVERFLOW', `${text} is beyond the range of a double`);
  if (exponent || suffix === 'd' || suffix === 'f')
    return { kind: 'literal', name: formatValue(value, 'double'), value, typing: { type: 'double' } };
  if (point === undefined && suffix !== 'bd') {
    if (Number.isSafeInteger(value)) return constantOf(value + 0);
    if (BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)) return constantOf(BigInt(digits));
  }
  const scale = Math.max(0, (point?.length ?? 0) - 1);
  const precision = Math.max(1, whole.replace(/^0+/, '').length + scale);
  const double: Literal = { kind: 'literal', name: digits, value: value + 0, typing: { type: 'double' } };
  if (precision <= NARROW_DIGITS) decimals.set(double, { ...double, typing: { type: 'double', precision, scale } });
  if (precision <= NARROW_DIGITS || precision > MOST_DECIMAL_DIGITS) return double;
  const exact = { ...scalarCall('cast', [constantOf(digits)], `decimal(${precision},${scale})`), name: digits };
  return Number.isInteger(value) ? exact : ({ ...double, exact } as LongLiteral);
}

/** A constant of more digits than a double holds. It is taken for the nearest one, unless it is cast or meets such a decimal. */
type LongLiteral = Literal & { readonly exact?: Expression };

export const withEveryDigit = (expression: Expression): Expression => (expression as LongLiteral).exact ?? expression;

/** A constant Date is an instant. Where a date starts, or a time without an offset, is for a cast to find in the zone. */
export function dateLiteral(type: 'date' | 'timestamp', text: string, timeZone: string): Expression {
  const value = parseIsoDate(text.trim(), type === 'timestamp');
  if (!value) throw new FoldsparError('TYPE_MISMATCH', `${JSON.stringify(text)} is not a valid ${type}`);
  const name = `${type.toUpperCase()} '${formatValue(value, type)}'`;
  if (timeZone === UTC) return { kind: 'literal', name, value, typing: { type } };
  return { ...scalarCall('cast', [constantOf(text)], type), name };
}

/** The number, boolean or date that a text constant spells, under the text's own name. */
export function whatTextSpells(
  { name, value }: Literal,
  timeZone: string,
  prefersTime: boolean,
): Expression | undefined {
  const text = (value as string).trim().toLowerCase();
  let spelt: Expression | undefined;
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(text)) spelt = numberLiteral(text);
  else if (text === 'true' || text === 'false') spelt = constantOf(text === 'true');
  else if (parseIsoDate((value as string).trim(), true))
    spelt = dateLiteral(prefersTime || text.includes(':') ? 'timestamp' : 'date', value as string, timeZone);
  return spelt && { ...spelt, name };
}

/** A binding's value. Nothing of it is ever read as SQL. */
export function boundValue(name: string, value: unknown): Expression {
  const isConstant = (each: unknown): boolean =>
    each == null || isDate(each) || isBytes(each) || ['number', 'bigint', 'string', 'boolean'].includes(typeof each);
  if (Array.isArray(value) ? value.every(isConstant) : isConstant(value)) return constantOf(value);
  throw invalidArgument(`:${name}`, 'a number, text, a boolean, a Date, null or an array of those', value);
}

/** The value of a literal, or of an array of them, for an argument that cannot differ from row to row. */
export function constantIn(expression: Expression, what: string): unknown {
  if (expression.kind === 'literal') return expression.value;
  const [text] = expression.kind === 'call' && expression.operator === 'cast' ? expression.operands : [];
  if (text?.kind === 'literal' && typeof text.value === 'string') {
    // As `numberLiteral` writes a long one, and as `dateLiteral` does in a zone.
    if (expression.name === text.value && NUMBER.test(text.value)) return Number(text.value);
    const date = (expression as { parameter?: unknown }).parameter === 'date' && parseIsoDate(text.value.trim(), false);
    if (date) return date;
  }
  if (expression.kind === 'call' && expression.operator === 'array')
    return expression.operands.map((operand) => constantIn(operand, what));
  throw new FoldsparError('INVALID_ARGUMENT', `${what} needs a constant, but got ${expression.name}`);
}
