import { FoldsparError } from '../../../base/errors.ts';
import { DAY_MILLIS } from '../../../columns/data-types.ts';
import { UTC, zoneNamed } from '../../../columns/time/zone.ts';
import { midnightOf } from '../../../columns/values/parse-dates.ts';
import { civilDate, dayNumber, scaled } from '../../../jit/expression/calendar.ts';
import { lowerStrict, type Result } from '../../../jit/expression/lowered.ts';
import type { Call } from '../../../jit/expression/scalar.ts';
import type { Graph, Node } from '../../../jit/ir/graph.ts';
import type { Family } from '../../signature.ts';
import { always, type Behaviour, hasUntypedOperand, type ScalarFunction } from '../definition.ts';
import { strictly, strictlyFor } from '../operands.ts';
import { onWallClock, withZone } from './zones.ts';

const LAST_INSTANT = 8.64e15;

export function inRange({ name }: Pick<Call, 'name'>, date: Date): Date {
  if (Number.isNaN(date.getTime())) throw new FoldsparError('OVERFLOW', `${name} is beyond the range of a Date`);
  return date;
}

/** A date with a fault where `inRange` raises its error. Adding zero turns -0 into 0. */
export function lowerInRange(graph: Graph, millis: Node): Result & { readonly fault: Node } {
  const fits = graph.apply('lessOrEqual', graph.apply('abs', millis), graph.constant(LAST_INSTANT));
  return { kind: 'date', value: graph.apply('add', millis, graph.constant(0)), fault: graph.not(fits) };
}

const daysOf = (date: Date): number => Math.floor(date.getTime() / DAY_MILLIS);
const lowerDaysOf = (graph: Graph, millis: Node): Node => scaled(graph, millis, 1, 0, DAY_MILLIS);
const lowerDate = (graph: Graph, days: Node) => lowerInRange(graph, scaled(graph, days, DAY_MILLIS, 0, 1));

/** The last day of the month that is so many after the date's. */
const monthEnd = (date: Date, months = 0): Date =>
  new Date(new Date(0).setUTCFullYear(date.getUTCFullYear(), date.getUTCMonth() + months + 1, 0));

function lowerMonthEnd(graph: Graph, year: Node, month: Node): Node {
  const next = dayNumber(graph, year, graph.apply('add', month, graph.constant(1)));
  return graph.apply('subtract', next, graph.constant(1));
}

/** The day so many days after the first of a month, counting from 1. */
const lowerDayOf = (graph: Graph, year: Node, month: Node, day: Node): Node =>
  graph.apply('add', dayNumber(graph, year, month), graph.apply('subtract', day, graph.constant(1)));

/** A function of a date and a whole number, which gives a date. */
function moving(
  move: (date: Date, by: number) => Date,
  lowerDays: (graph: Graph, millis: Node, by: Node) => Node,
): Behaviour {
  return {
    ...strictlyFor(['date', 'whole'], 'date', (call) => (date, by) => inRange(call, move(date, by))),
    canFail: always,
    lower: lowerStrict([['date'], ['number']], (graph, [millis, by]) => lowerDate(graph, lowerDays(graph, millis, by))),
    lowersIf: ({ operands }) => operands[1]?.type !== 'any',
    inZone: onWallClock(),
  };
}

const addingDays = (sign: 1 | -1): Behaviour =>
  moving(
    (date, days) => new Date((daysOf(date) + sign * days) * DAY_MILLIS),
    (graph, millis, days) => graph.apply(sign > 0 ? 'add' : 'subtract', lowerDaysOf(graph, millis), days),
  );

const SECONDS_IN_31_DAYS = 31 * 86_400;

function monthsBetween({ operands, zone = UTC }: Call): (end: Date, start: Date, rounds: boolean) => number {
  const place = (time: Date, at: number) => {
    const clocks = zoneNamed(operands[at].type === 'date' ? UTC : zone);
    const wall = new Date(clocks.toWall(time.getTime()));
    const elapsed = Math.floor((time.getTime() - clocks.toInstant(daysOf(wall) * DAY_MILLIS)) / 1000);
    const [month, day] = [wall.getUTCFullYear() * 12 + wall.getUTCMonth(), wall.getUTCDate()];
    return { month, day, isLast: day === monthEnd(wall).getUTCDate(), seconds: day * 86_400 + elapsed };
  };
  return (end, start, rounds) => {
    const [a, b] = [place(end, 0), place(start, 1)];
    if (a.day === b.day || (a.isLast && b.isLast)) return a.month - b.month;
    const months = a.month - b.month + (a.seconds - b.seconds) / SECONDS_IN_31_DAYS;
    return rounds ? Math.round(months * 1e8) / 1e8 + 0 : months;
  };
}

const lowerMonthsBetween = lowerStrict([['date'], ['date'], ['boolean']], (graph, [end, start, rounds]) => {
  const [a, b] = [end, start].map((millis) => {
    const { year, month, day } = civilDate(graph, millis);
    const first = scaled(graph, dayNumber(graph, year, month), 86_400, 0, 1);
    return {
      month: graph.apply('add', scaled(graph, year, 12, 0, 1), month),
      day,
      isLast: graph.apply('equal', lowerDaysOf(graph, millis), lowerMonthEnd(graph, year, month)),
      seconds: graph.apply('subtract', scaled(graph, millis, 1, 0, 1000), first),
    };
  });
  const whole = graph.apply('subtract', a.month, b.month);
  const part = graph.apply('divide', graph.apply('subtract', a.seconds, b.seconds), graph.constant(SECONDS_IN_31_DAYS));
  const [months, unit] = [graph.apply('add', whole, part), graph.constant(1e8)];
  const rounded = graph.apply('divide', graph.apply('round', graph.apply('multiply', months, unit)), unit);
  const isWhole = graph.or(graph.apply('equal', a.day, b.day), graph.and(a.isLast, b.isLast));
  const value = graph.select(isWhole, whole, graph.select(rounds, rounded, months));
  return { kind: 'number', value: graph.apply('add', value, graph.constant(0)) };
});

export const DATE_ARITHMETIC = {
  dateAdd: {
    sql: ['date_add', 'dateadd'],
    arity: 2,
    doc: { usage: 'F.dateAdd(column, days)', summary: 'The date so many days later.', example: "F.dateAdd('day', 30)" },
    ...addingDays(1),
  },
  dateSub: {
    sql: ['date_sub'],
    arity: 2,
    doc: {
      usage: 'F.dateSub(column, days)',
      summary: 'The date so many days earlier.',
      example: "F.dateSub('day', 31)",
    },
    ...addingDays(-1),
  },
  addMonths: {
    sql: ['add_months'],
    arity: 2,
    doc: {
      usage: 'F.addMonths(column, months)',
      summary: 'The same day so many months later, or the last of that month if it is shorter.',
      example: "F.addMonths('day', 1)",
    },
    ...moving(
      (date, months) => {
        const end = monthEnd(date, months);
        return new Date(end.setUTCDate(Math.min(end.getUTCDate(), date.getUTCDate())));
      },
      (graph, millis, months) => {
        const { year, month, day } = civilDate(graph, millis);
        const later = graph.apply('add', month, months);
        return graph.apply('min', lowerDayOf(graph, year, later, day), lowerMonthEnd(graph, year, later));
      },
    ),
  },
  lastDay: {
    sql: ['last_day'],
    arity: 1,
    doc: { usage: 'F.lastDay(column)', summary: 'The last date of its month.', example: "F.lastDay('time')" },
    ...moving(
      (date) => monthEnd(date),
      (graph, millis) => lowerMonthEnd(graph, civilDate(graph, millis).year, civilDate(graph, millis).month),
    ),
  },
  dateDiff: {
    sql: ['datediff', 'date_diff'],
    arity: 2,
    doc: {
      usage: 'F.dateDiff(endColumn, startColumn)',
      summary: 'The days from one date to the other, whatever their times.',
      example: "F.dateDiff('time', 'day')",
    },
    ...strictly(['date', 'date'], 'integer', (end, start) => daysOf(end) - daysOf(start)),
    lower: lowerStrict(['date'], (graph, [end, start]) => ({
      kind: 'number',
      value: graph.apply('subtract', lowerDaysOf(graph, end), lowerDaysOf(graph, start)),
    })),
    inZone: onWallClock(2),
  },
  monthsBetween: {
    sql: ['months_between'],
    arity: 2,
    defaults: [true],
    doc: {
      usage: 'F.monthsBetween(endColumn, startColumn, rounds?)',
      summary:
        'Whole for the same day of two months, or their last days. Otherwise a month has 31 days, and the result 8 places unless `rounds` is false.',
      example: "F.monthsBetween('time', 'day')",
    },
    ...strictlyFor(['date', 'date', 'boolean'], 'double', monthsBetween),
    lower: lowerMonthsBetween,
    lowersIf: ({ zone, operands }) => !zone || operands.slice(0, 2).every(({ type }) => type === 'date'),
    inZone: withZone,
  },
  makeDate: {
    sql: ['make_date'],
    arity: 3,
    doc: {
      usage: 'F.makeDate(year, month, day)',
      summary: 'That date. One that does not exist is an error.',
      example: "F.makeDate(2024, F.month('day'), 1)",
    },
    ...strictlyFor(['whole', 'whole', 'whole'], 'date', ({ name }) => (year, month, day) => {
      const millis = midnightOf(year, month, day);
      if (millis !== undefined) return new Date(millis);
      throw new FoldsparError('INVALID_ARGUMENT', `${name}: there is no day ${day} of month ${month} in ${year}`);
    }),
    canFail: always,
    lowersIf: (call) => !hasUntypedOperand(call),
    lower: lowerStrict(['number'], (graph, [year, month, day]) => {
      const date = lowerDate(graph, lowerDayOf(graph, year, month, day));
      const found = civilDate(graph, date.value);
      const exists = graph.and(graph.apply('equal', found.month, month), graph.apply('equal', found.day, day));
      return { ...date, fault: graph.or(date.fault, graph.not(exists)) };
    }),
  },
} satisfies Family<ScalarFunction>;
