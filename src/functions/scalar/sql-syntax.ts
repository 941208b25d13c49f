// The engine's own operations behind SQL's intervals, subqueries and DIV. Users cannot call them by name.

import { FoldsparError } from '../../base/errors.ts';
import { isDate } from '../../base/realms.ts';
import { DAY_MILLIS } from '../../columns/data-types.ts';
import { UTC, zoneNamed } from '../../columns/time/zone.ts';
import { dateAt, millisOf, shifted } from '../../columns/values/instants.ts';
import { lowerStrict, numberOf } from '../../jit/expression/lowered.ts';
import { typingOf } from '../../jit/expression/scalar.ts';
import type { Family } from '../signature.ts';
import { expectKind } from '../typing.ts';
import { arithmetic, divisor, widest } from './arithmetic.ts';
import { inRange, lowerInRange } from './dates/arithmetic.ts';
import { mismatch, type ScalarFunction, strict } from './definition.ts';

/** Months and days move the clocks of `zone`, and `millis` are elapsed time. */
export interface Shift {
  readonly months: number;
  readonly days: number;
  readonly millis: number;
  readonly zone: string;
}

/** A day that the later month lacks becomes its last. */
function daysInMonths(wall: number, months: number): number {
  const date = new Date(Math.floor(wall));
  const [start, day] = [date.getTime(), date.getUTCDate()];
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  date.setUTCDate(Math.min(day, date.getUTCDate()));
  return (date.getTime() - start) / DAY_MILLIS;
}

export function shiftDate(date: Date, { months, days, millis, zone: name }: Shift, what?: string): Date {
  let instant = millisOf(date);
  if (months !== 0 || days !== 0) {
    const zone = zoneNamed(name);
    const wall = zone.toWall(instant);
    const allDays = days + (months && daysInMonths(wall, months));
    instant = zone.toInstant(shifted(wall, allDays * DAY_MILLIS), zone.offsetAt(instant));
  }
  return inRange({ name: what }, dateAt(shifted(instant, millis)));
}

export const SQL_SYNTAX = {
  wholeQuotient: {
    sql: [],
    arity: 2,
    type: widest,
    canFail: () => true,
    evaluate: arithmetic((a, b, call) => (a - (a % divisor(b, call))) / b || a - a),
    // The quotient of safe integers is never rounded up to a whole number.
    lower: lowerStrict(['number'], (graph, [x, y], call) => {
      const zero = graph.constant(0);
      const quotient = graph.apply('add', graph.apply('trunc', graph.apply('divide', x, y)), zero);
      return numberOf(graph, call, quotient, graph.apply('equal', y, zero));
    }),
  },
  addInterval: {
    sql: [],
    arity: 1,
    parameter: { check: (_, shift) => shift },
    type({ name, operands: [operand], parameter }) {
      const type = expectKind(name, 'dates', operand).type === 'date' ? 'date' : 'timestamp';
      return { type, parameter: type === 'date' ? { ...(parameter as Shift), zone: UTC } : parameter };
    },
    canFail: () => true,
    evaluate: strict(
      (call) => (a) => (isDate(a) ? shiftDate(a, call.parameter as Shift, call.name) : mismatch(call, a, 'a Date')),
    ),
    lowersIf({ parameter }) {
      const { months, days, zone } = parameter as Shift;
      return months === 0 && (days === 0 || zone === UTC);
    },
    lower: lowerStrict(['date'], (graph, [x], { parameter }) => {
      const { days, millis } = parameter as Shift;
      const moved = lowerInRange(graph, graph.apply('add', x, graph.constant(days * DAY_MILLIS + millis)));
      // Adding to a fraction of a millisecond would round it, so such rows are left to JavaScript.
      const isWhole = graph.apply('equal', graph.apply('floor', x), x);
      return { ...moved, fault: graph.or(moved.fault, graph.not(isWhole)) };
    }),
  },
  /** The first operand, unless the second, a count of rows, is above 1. */
  onlyValue: {
    sql: [],
    arity: 2,
    exactDecimals: true,
    type: ({ operands: [value] }) => typingOf(value),
    canFail: () => true,
    evaluate:
      (_, [value, count]) =>
      (row) => {
        if ((count(row) as number) <= 1) return value(row);
        throw new FoldsparError('LENGTH_MISMATCH', 'a subquery that stands for one value gave several rows');
      },
  },
} satisfies Family<ScalarFunction>;
