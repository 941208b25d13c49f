import { describeValue, FoldsparError } from '../base/errors.ts';
import { commonType, DAY_MILLIS, typeOfValue } from '../columns/data-types.ts';
import { compareSql } from '../columns/ordering.ts';
import type { Call, StrictOperator } from './expression.ts';
import { castValue, exact, parseMoment } from './expression-casts.ts';

/** What an operator gives for operands that are not null. */
type Meaning = (a: unknown, b: unknown) => unknown;

function mismatch({ name }: Call, value: unknown, expected: string): never {
  throw new FoldsparError('TYPE_MISMATCH', `${name} needs ${expected}, but got ${describeValue(value)}`);
}

// Operands of the type 'any' are checked here; the others were checked when the plan was built.
const numeric = (call: Call, value: unknown): number | bigint =>
  typeof value === 'number' || typeof value === 'bigint' ? value : mismatch(call, value, 'a number');
const temporal = (call: Call, value: unknown): Date =>
  value instanceof Date ? value : mismatch(call, value, 'a Date');

/** Text stands for a date beside one. Only under the type 'any' has the plan not converted it already. */
const beside = (other: unknown, value: unknown): unknown =>
  (typeof value === 'string' && other instanceof Date && parseMoment(value.trim(), true)) || value;
const compare = (a: unknown, b: unknown): number => compareSql(beside(b, a), beside(a, b));

export function sqlEquals(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  return commonType(typeOfValue(beside(b, a)), typeOfValue(beside(a, b))) !== undefined && compare(a, b) === 0;
}

/** Finds a value's position among `values`, or -1. */
export function finder(values: readonly unknown[]): (value: unknown) => number {
  const keyOf = (value: unknown): unknown =>
    typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
  const positions = new Map(values.map((value, i) => [keyOf(value), i] as const).reverse());
  return (value) =>
    typeof value === 'object' && value !== null
      ? values.findIndex((other) => sqlEquals(value, other))
      : (positions.get(keyOf(value)) ?? -1);
}

const isWhole = (value: number | bigint): boolean => typeof value === 'bigint' || Number.isSafeInteger(value);

/** `compute` is also given bigints, when one operand is a bigint and the other is whole. */
const arithmetic =
  (compute: (a: number, b: number, call: Call) => number) =>
  (call: Call): Meaning =>
  (left, right = left) => {
    const [a, b] = [numeric(call, left), numeric(call, right)];
    const big = (typeof a === 'bigint' || typeof b === 'bigint') && call.type !== 'double' && isWhole(a) && isWhole(b);
    const result = big ? compute(BigInt(a) as never, BigInt(b) as never, call) : compute(Number(a), Number(b), call);
    return big || call.type === 'integer' ? exact(result, call.name) : result;
  };

function divisor(value: number, { name }: Call): number {
  if (Number(value) !== 0) return value;
  throw new FoldsparError('DIVIDE_BY_ZERO', `${name} divides by zero: guard it with F.when`);
}

/** Halves go away from zero, judged on the shortest decimal that denotes the number. */
function roundHalfUp(value: number | bigint, scale: number): number | bigint {
  if (typeof value === 'bigint') {
    const unit = 10n ** BigInt(Math.max(0, -scale));
    return ((value + (value < 0 ? -unit : unit) / 2n) / unit) * unit;
  }
  if (!Number.isFinite(value)) return value;
  const size = Math.abs(value);
  const unit = Number(`1e${scale}`);
  let rounded = Math.round(size * unit) / unit;
  if (scale < 0 || scale > 22 || size * unit > 1e12 || Math.abs(((size * unit) % 1) - 0.5) < 0.01) {
    const [mantissa, exponent] = size.toExponential().split('e');
    const digits = mantissa.replace('.', '');
    const kept = Number(exponent) + 1 + scale;
    if (kept >= digits.length) rounded = size;
    else rounded = kept < 0 ? 0 : Number(`${BigInt(digits.slice(0, kept)) + BigInt(digits[kept] >= '5')}e${-scale}`);
  }
  return Math.sign(value) * rounded || 0;
}

/** The units of `dateTrunc`, as a number of months or of milliseconds. */
export const MONTHS_IN: Readonly<Record<string, number>> = { year: 12, quarter: 3, month: 1 };
export const MILLIS_IN: Readonly<Record<string, number>> = {
  week: 604_800_000,
  day: DAY_MILLIS,
  hour: 3_600_000,
  minute: 60_000,
  second: 1000,
  millisecond: 1,
};
/** Periods of fixed length are counted from a Monday. */
export const FIRST_MONDAY = 345_600_000;

function truncate(date: Date, unit: string): Date {
  const millis = MILLIS_IN[unit] ?? DAY_MILLIS;
  const start = new Date(Math.floor((date.getTime() - FIRST_MONDAY) / millis) * millis + FIRST_MONDAY);
  if (unit in MONTHS_IN) start.setUTCMonth(date.getUTCMonth() - (date.getUTCMonth() % MONTHS_IN[unit]), 1);
  return start;
}

function spread({ parameter }: Call): Meaning {
  const [values, width] = parameter as [readonly unknown[], number];
  const find = finder(values);
  const positions = values.map(find);
  return (groups) => {
    const found = new Map((groups as unknown[][]).map((group) => [find(group[0]), group]));
    const cells: unknown[] = [];
    for (const position of positions) for (let i = 1; i <= width; i++) cells.push(found.get(position)?.[i] ?? null);
    return cells;
  };
}

export const MEANINGS: Readonly<Record<StrictOperator, (call: Call) => Meaning>> = {
  plus: /* @__PURE__ */ arithmetic((a, b) => a + b),
  minus: /* @__PURE__ */ arithmetic((a, b) => a - b),
  multiply: /* @__PURE__ */ arithmetic((a, b) => a * b),
  divide: /* @__PURE__ */ arithmetic((a, b, call) => a / divisor(b, call)),
  mod: /* @__PURE__ */ arithmetic((a, b, call) => a % divisor(b, call)),
  pow: /* @__PURE__ */ arithmetic((a, b) => a ** b),
  abs: /* @__PURE__ */ arithmetic((a) => (a < 0 ? -a : a === 0 ? 0 : a)),
  sqrt: /* @__PURE__ */ arithmetic((a) => Math.sqrt(a)),
  round: /* @__PURE__ */ arithmetic((a, _, call) => roundHalfUp(a, call.parameter as number) as number),
  eq: () => sqlEquals,
  gt: () => (a, b) => compare(a, b) > 0,
  geq: () => (a, b) => compare(a, b) >= 0,
  lt: () => (a, b) => compare(a, b) < 0,
  leq: () => (a, b) => compare(a, b) <= 0,
  not: () => (a) => !a,
  year: (call) => (a) => orNull(temporal(call, a).getUTCFullYear()),
  month: (call) => (a) => orNull(temporal(call, a).getUTCMonth() + 1),
  dateTrunc: (call) => (a) => truncate(temporal(call, a), call.parameter as string),
  cast:
    ({ operands: [from], type, name }) =>
    (a) =>
      castValue(a, from.type, type, name, from.element),
  check: () => (a) => a,
  bit: (call) => (a) => Math.floor((a as number) / 2 ** (call.parameter as number)) % 2,
  spread,
};

/** An invalid Date has no year or month. */
const orNull = (part: number): number | null => (Number.isNaN(part) ? null : part);
