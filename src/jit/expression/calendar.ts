import { DAY_MILLIS } from '../../columns/data-types.ts';
import type { Graph, Node } from '../ir/graph.ts';

/** A period of the calendar: a number of months, or else a fixed length. */
export interface Period {
  readonly months?: number;
  readonly millis?: number;
  /** The instant that periods of fixed length are counted from, if it is not 0. */
  readonly origin?: number;
}

/*
 * The Gregorian calendar as arithmetic. Years are counted from 1 March of year 0, so that a leap day comes last, and
 * months from March, so that every five of them have 153 days.
 */
const DAYS_BEFORE_1970 = 719_468;
const DAYS_IN_400_YEARS = 146_097;
const DAYS_IN_4_YEARS = 1461;

/** `floor((value * times + plus) / over)`, and never -0. */
export function scaled(graph: Graph, value: Node, times: number, plus: number, over: number): Node {
  const product = times === 1 ? value : graph.apply('multiply', value, graph.constant(times));
  const sum = graph.apply('add', product, graph.constant(plus));
  return graph.apply('floor', over === 1 ? sum : graph.apply('divide', sum, graph.constant(over)));
}

/**
 * As `scaled`, and quicker, for a whole number whose product is below 2^50 in size. Half a unit more keeps the quotient
 * so far from any whole number that the rounding of a reciprocal cannot carry it across.
 */
function scaledWhole(graph: Graph, whole: Node, times: number, plus: number, over: number): Node {
  const product = times === over ? whole : graph.apply('multiply', whole, graph.constant(times / over));
  if (over === 1) return graph.apply('add', product, graph.constant(plus));
  return graph.apply('floor', graph.apply('add', product, graph.constant((plus + 0.5) / over)));
}

/** The remainder, which is never negative. */
export function modulo(graph: Graph, value: Node, over: number): Node {
  return graph.apply(
    'subtract',
    value,
    graph.apply('multiply', scaled(graph, value, 1, 0, over), graph.constant(over)),
  );
}

/** The year, the month from 1 to 12 and its day from 1, in UTC. */
export function civilDate(graph: Graph, millis: Node): Readonly<Record<'year' | 'month' | 'day', Node>> {
  const day = graph.apply('add', scaled(graph, millis, 1, 0, DAY_MILLIS), graph.constant(DAYS_BEFORE_1970));
  const century = scaledWhole(graph, day, 4, 3, DAYS_IN_400_YEARS);
  const dayOfCentury = graph.apply('subtract', day, scaledWhole(graph, century, DAYS_IN_400_YEARS, 0, 4));
  const yearOfCentury = scaledWhole(graph, dayOfCentury, 4, 3, DAYS_IN_4_YEARS);
  const dayOfYear = graph.apply('subtract', dayOfCentury, scaledWhole(graph, yearOfCentury, DAYS_IN_4_YEARS, 0, 4));
  const fromMarch = scaledWhole(graph, dayOfYear, 5, 2, 153);
  const carry = scaledWhole(graph, fromMarch, 1, 0, 10);
  return {
    year: graph.apply('add', scaledWhole(graph, century, 100, 0, 1), graph.apply('add', yearOfCentury, carry)),
    month: graph.apply('add', fromMarch, scaledWhole(graph, carry, -12, 3, 1)),
    day: graph.apply('subtract', dayOfYear, scaledWhole(graph, fromMarch, 153, -3, 5)),
  };
}

/** The days from 1970 to the first of a month, which may be outside 1 to 12. */
export function dayNumber(graph: Graph, year: Node, month: Node): Node {
  const months = graph.apply('add', scaledWhole(graph, year, 12, -3, 1), month);
  const years = scaledWhole(graph, months, 1, 0, 12);
  const fromMarch = modulo(graph, months, 12);
  const skippedLeaps = graph.apply(
    'subtract',
    scaledWhole(graph, years, 1, 0, 100),
    scaledWhole(graph, years, 1, 0, 400),
  );
  const days = graph.apply(
    'add',
    scaledWhole(graph, years, DAYS_IN_4_YEARS, 0, 4),
    scaledWhole(graph, fromMarch, 153, 2, 5),
  );
  return scaledWhole(graph, graph.apply('subtract', days, skippedLeaps), 1, -DAYS_BEFORE_1970, 1);
}

/** The start of the period that a moment is in, in UTC. */
export function truncateDate(
  graph: Graph,
  millis: Node,
  { millis: length, months: span = 1, origin = 0 }: Period,
): Node {
  if (length) return scaled(graph, scaled(graph, millis, 1, 0 - origin, length), length, origin, 1);
  const { year, month } = civilDate(graph, millis);
  const first = scaled(graph, scaled(graph, month, 1, -1, span), span, 1, 1);
  return scaled(graph, dayNumber(graph, year, first), DAY_MILLIS, 0, 1);
}
