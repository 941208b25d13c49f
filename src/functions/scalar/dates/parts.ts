import { chooseFrom } from '../../../base/checks.ts';
import { DAY_MILLIS } from '../../../columns/data-types.ts';
import { dayOfYear } from '../../../columns/time/patterns.ts';
import { microsPast, millisOf } from '../../../columns/values/instants.ts';
import { civilDate, dayNumber, modulo, scaled } from '../../../jit/expression/calendar.ts';
import { lowerStrict } from '../../../jit/expression/lowered.ts';
import type { Graph, Node } from '../../../jit/ir/graph.ts';
import type { Family } from '../../signature.ts';
import { type ScalarFunction, shorthand } from '../definition.ts';
import { expectConstant, strictly } from '../operands.ts';
import { instantOf, onWallClock } from './zones.ts';

type Lower = (graph: Graph, millis: Node) => Node;

/** A whole number that is read off the calendar. Near the ends of a Date's range, there may be none. */
function datePart(sql: readonly string[], partOf: (date: Date) => number, lower: Lower): ScalarFunction {
  return {
    sql,
    arity: 1,
    ...strictly(['date'], { type: 'integer', nullable: true }, (date) => {
      const part = partOf(date);
      return Number.isNaN(part) ? null : part;
    }),
    // A kernel stores what `floor` gives as integers, which are faster keys.
    lower: lowerStrict(['date'], (graph, [x]) => ({ kind: 'number', value: graph.apply('floor', lower(graph, x)) })),
    inZone: onWallClock(),
  };
}

/** The same for the clock, which on a `date` need not show midnight: some zones have skipped it. */
const clockPart: typeof datePart = (...parts) => ({
  ...datePart(...parts),
  inZone(call, zone) {
    const [time] = call.operands;
    return onWallClock()(time.type === 'date' ? { ...call, operands: [instantOf(time, zone)] } : call, zone);
  },
});

const documented = (name: string, summary: string): ScalarFunction['doc'] => ({
  usage: `F.${name}(column)`,
  summary,
  example: `F.${name}('time')`,
});

/** Counts whole `unit`s from `shift` of them before 1970, and starts again at each `cycle`. */
const cyclic =
  (unit: number, cycle: number, shift = 0): Lower =>
  (graph, millis) =>
    modulo(graph, graph.apply('add', scaled(graph, millis, 1, 0, unit), graph.constant(shift)), cycle);

const fromMonday = (date: Date): number => (date.getUTCDay() + 6) % 7;
const lowerFromMonday = cyclic(DAY_MILLIS, 7, 3);
const plusOne = (graph: Graph, value: Node): Node => graph.apply('add', value, graph.constant(1));

/** A week belongs to the year of its Thursday. */
const thursdayOf = (date: Date): Date => new Date(date.getTime() + (3 - fromMonday(date)) * DAY_MILLIS);
const lowerThursday: Lower = (graph, millis) =>
  scaled(
    graph,
    graph.apply('subtract', scaled(graph, millis, 1, 0, DAY_MILLIS), lowerFromMonday(graph, millis)),
    DAY_MILLIS,
    3 * DAY_MILLIS,
    1,
  );

const lowerDayOfYear: Lower = (graph, millis) => {
  const first = dayNumber(graph, civilDate(graph, millis).year, graph.constant(1));
  return plusOne(graph, graph.apply('subtract', scaled(graph, millis, 1, 0, DAY_MILLIS), first));
};

/** The function for each field of `extract`, and the field's names. */
const FIELDS = {
  year: 'year y years yr yrs',
  yearOfWeek: 'yearofweek',
  quarter: 'quarter qtr',
  month: 'month mon mons months',
  weekOfYear: 'week w weeks',
  dayOfMonth: 'day d days',
  dayOfWeek: 'dayofweek dow',
  isoDayOfWeek: 'dayofweek_iso dow_iso',
  dayOfYear: 'doy',
  hour: 'hour h hours hr hrs',
  minute: 'minute m min mins minutes',
  exactSecond: 'second s sec secs seconds',
};

/** Each of the names, which are separated by spaces, and the key that they were listed under. */
export const bySynonym = <Key extends string>(names: Readonly<Record<Key, string>>): Record<string, Key> =>
  Object.fromEntries(
    Object.entries<string>(names).flatMap(([key, list]) => list.split(' ').map((name) => [name, key as Key])),
  );

export const DATE_PARTS = {
  year: {
    doc: documented('year', 'The year.'),
    ...datePart(
      ['year'],
      (date) => date.getUTCFullYear(),
      (graph, millis) => civilDate(graph, millis).year,
    ),
    ascends: () => true,
  },
  quarter: {
    doc: documented('quarter', 'From 1 to 4.'),
    ...datePart(
      ['quarter'],
      (date) => Math.floor(date.getUTCMonth() / 3) + 1,
      (graph, millis) => scaled(graph, civilDate(graph, millis).month, 1, 2, 3),
    ),
  },
  month: {
    doc: documented('month', 'From 1 to 12.'),
    ...datePart(
      ['month'],
      (date) => date.getUTCMonth() + 1,
      (graph, millis) => civilDate(graph, millis).month,
    ),
  },
  weekOfYear: {
    doc: documented(
      'weekOfYear',
      "ISO 8601's week, from 1 to 53. It starts on Monday, and is in the year of its Thursday.",
    ),
    ...datePart(
      ['weekofyear'],
      (date) => Math.ceil(dayOfYear(thursdayOf(date)) / 7),
      (graph, millis) => scaled(graph, lowerDayOfYear(graph, lowerThursday(graph, millis)), 1, 6, 7),
    ),
  },
  dayOfYear: { doc: documented('dayOfYear', 'From 1 to 366.'), ...datePart(['dayofyear'], dayOfYear, lowerDayOfYear) },
  dayOfMonth: {
    doc: documented('dayOfMonth', 'From 1 to 31.'),
    ...datePart(
      ['dayofmonth', 'day'],
      (date) => date.getUTCDate(),
      (graph, millis) => civilDate(graph, millis).day,
    ),
  },
  dayOfWeek: {
    doc: documented('dayOfWeek', 'From 1 for Sunday to 7 for Saturday.'),
    ...datePart(
      ['dayofweek'],
      (date) => date.getUTCDay() + 1,
      (graph, millis) => plusOne(graph, cyclic(DAY_MILLIS, 7, 4)(graph, millis)),
    ),
  },
  weekday: {
    doc: documented('weekday', 'From 0 for Monday to 6 for Sunday.'),
    ...datePart(['weekday'], fromMonday, lowerFromMonday),
  },
  hour: {
    doc: documented('hour', 'From 0 to 23.'),
    ...clockPart(['hour'], (date) => date.getUTCHours(), cyclic(3_600_000, 24)),
  },
  minute: {
    doc: documented('minute', 'From 0 to 59.'),
    ...clockPart(['minute'], (date) => date.getUTCMinutes(), cyclic(60_000, 60)),
  },
  second: {
    doc: documented('second', 'From 0 to 59.'),
    ...clockPart(['second'], (date) => date.getUTCSeconds(), cyclic(1000, 60)),
  },
  extract: {
    sql: ['extract', 'date_part', 'datepart'],
    arity: 2,
    spell: ([field, a]) => `extract(${field} FROM ${a})`,
    doc: {
      usage: 'F.extract(field, column)',
      summary:
        'The `year`, `yearofweek`, `quarter`, `month`, `week`, `day`, `dow`, `dow_iso`, `doy`, `hour`, `minute`, or `second` with its fraction.',
      example: "F.extract('second', 'time')",
    },
    ...shorthand(({ name, operands: [field, time], build }) =>
      build(chooseFrom(name, bySynonym(FIELDS), expectConstant(name, 'a field', field).toLowerCase()), [time]),
    ),
  },
  yearOfWeek: datePart(
    [],
    (date) => thursdayOf(date).getUTCFullYear(),
    (graph, millis) => civilDate(graph, lowerThursday(graph, millis)).year,
  ),
  isoDayOfWeek: datePart(
    [],
    (date) => fromMonday(date) + 1,
    (graph, millis) => plusOne(graph, lowerFromMonday(graph, millis)),
  ),
  exactSecond: {
    sql: [],
    arity: 1,
    ...strictly(['date'], { type: 'double', precision: 8, scale: 6 }, (date) => {
      const millis = date.getUTCSeconds() * 1000 + date.getUTCMilliseconds();
      return (millis * 1000 + microsPast(millisOf(date))) / 1e6;
    }),
    lower: lowerStrict(['date'], (graph, [millis]) => {
      const micros = scaled(graph, modulo(graph, millis, 60_000), 1000, 0.5, 1);
      return { kind: 'number', value: graph.apply('divide', micros, graph.constant(1e6)) };
    }),
    inZone: onWallClock(),
  },
} satisfies Family<ScalarFunction>;
