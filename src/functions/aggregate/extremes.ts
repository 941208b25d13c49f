import { invalidArgument } from '../../base/checks.ts';
import type { AnyFunction } from '../../base/values.ts';
import { isTemporalType } from '../../columns/data-types.ts';
import { compareNatural, compareSql } from '../../columns/keys/ordering.ts';
import { NARROW_DIGITS } from '../../columns/values/decimals.ts';
import type { NumberFold } from '../../kernels/states/number-states.ts';
import type { Family } from '../signature.ts';
import { addGreatest, finishGreatest } from './algorithms/greatest.ts';
import { countOf } from './counts.ts';
import { type AggregateFunction, type FoldDefinition, type FoldMaker, fromFirst, fromZero } from './definition.ts';
import { floats, unlessEmpty } from './finishers.ts';
import { givesList, givesValue, takesNumbers } from './typing.ts';

/** The kernel for the greatest numbers sets aside room for this many in every group, however few it has. */
const MOST_IN_KERNEL = 32;

const bothNumbers = (a: unknown, b: unknown): boolean => typeof a === 'number' && typeof b === 'number';

const lesser = (a: unknown, b: unknown): unknown => (b !== null && (a === null || compareSql(b, a) < 0) ? b : a);
const greater = (a: unknown, b: unknown): unknown => (a === null || compareSql(b, a) > 0 ? b : a);

const LOWERINGS: Partial<Record<NumberFold, FoldDefinition['lower']>> = {
  min: (graph, a, b) => graph.apply('min', a, b),
  max: (graph, a, b) => graph.apply('max', a, b),
  minNumber: (graph, a, b) =>
    graph.select(graph.or(graph.apply('less', b, a), graph.not(graph.apply('equal', a, a))), b, a),
};

const overNumbers = (op: NumberFold, initial: number, step: AnyFunction): FoldDefinition =>
  fromZero(initial, step, {
    kernel: { kind: 'number', op, initial },
    arithmetic: true,
    lower: LOWERINGS[op],
    rowState: 'value',
    isAssociative: true,
  });

const byKernel = (kind: 'extremeText' | 'extremeLong', op: 'min' | 'max'): FoldDefinition =>
  fromZero(null, op === 'min' ? lesser : greater, { kernel: { kind, op }, rowState: 'value', isAssociative: true });

export const EXTREME_FOLDS: Family<FoldMaker> = {
  // For RDDs: as Math.min and Math.max on numbers, and in natural order otherwise.
  min: () =>
    fromFirst((a: number, b: number) => (bothNumbers(a, b) ? Math.min(a, b) : compareNatural(b, a) < 0 ? b : a), {
      kernel: { kind: 'number', op: 'min', initial: Infinity },
      readsInPlace: true,
    }),
  max: () =>
    fromFirst((a: number, b: number) => (bothNumbers(a, b) ? Math.max(a, b) : compareNatural(b, a) > 0 ? b : a), {
      kernel: { kind: 'number', op: 'max', initial: -Infinity },
      readsInPlace: true,
    }),

  // These start from a zero, so that a group may be empty. In SQL NaN is the greatest number, as it is for Math.max.
  mathMin: () => ({ ...overNumbers('min', Infinity, Math.min), readsInPlace: true }),
  mathMax: () => ({ ...overNumbers('max', -Infinity, Math.max), readsInPlace: true }),
  minNumber: () => overNumbers('minNumber', NaN, (a: number, b: number) => (b < a || Number.isNaN(a) ? b : a)),
  minValue: () => fromZero(null, lesser),
  maxValue: () => fromZero(null, greater),
  minText: () => byKernel('extremeText', 'min'),
  maxText: () => byKernel('extremeText', 'max'),
  // For bigints, dates and decimals that may be wide.
  minLong: () => byKernel('extremeLong', 'min'),
  maxLong: () => byKernel('extremeLong', 'max'),

  greatest: (most: number) =>
    fromZero([], (list: unknown[], value: unknown) => addGreatest(list, [value], most), {
      mergedBy: 'mergeGreatest',
      mutates: true,
    }),
  mergeGreatest: (most: number) =>
    fromZero([], (a: unknown[], b: unknown[]) => addGreatest(a, b, most), { mutates: true }),
  /** It is its own merge, since it takes a number or a state alike. */
  greatestNumbers: (most: number) =>
    fromZero([], (list: unknown[], next: unknown) => addGreatest(list, [next].flat(), most), {
      kernel: most <= MOST_IN_KERNEL ? { kind: 'greatest', most } : undefined,
      rowState: 'value',
      isAssociative: true,
      mutates: true,
    }),
};

/** The fold for the operand's type, and a count to tell an empty group by. */
function extreme(
  integer: string,
  double: string,
  text: string,
  long: string,
  other: string,
): Omit<AggregateFunction, 'sql'> {
  return {
    arity: 1,
    exactDecimals: true,
    // The parameter says whether a decimal may be wide.
    type: (name, operands) => ({
      ...givesValue(name, operands, undefined),
      parameter: (operands[0].precision ?? 0) > NARROW_DIGITS,
    }),
    states(call, mayBeEmpty) {
      const [type] = call.types;
      // These states are null until they have a value.
      if (type === 'string') return [{ fold: text }];
      if (type === 'bigint' || isTemporalType(type) || call.parameter === true) return [{ fold: long }];
      const best = { fold: type === 'integer' ? integer : type === 'double' ? double : other };
      return mayBeEmpty ? [best, countOf(call)] : [best];
    },
    finish: unlessEmpty,
  };
}

export const EXTREMES = {
  min: {
    sql: ['min'],
    command: 'min',
    doc: { usage: 'F.min(column)', summary: 'The least value.' },
    ...extreme('mathMin', 'minNumber', 'minText', 'minLong', 'minValue'),
  },
  max: {
    sql: ['max'],
    command: 'max',
    doc: { usage: 'F.max(column)', summary: 'The greatest value. NaN is above every number.' },
    ...extreme('mathMax', 'mathMax', 'maxText', 'maxLong', 'maxValue'),
  },
  topK: {
    sql: ['top_k'],
    arity: 1,
    parameter: {
      check(operation, k) {
        if (Number.isSafeInteger(k) && (k as number) >= 1) return k;
        throw invalidArgument(operation, 'a whole number from 1 up', k);
      },
    },
    spell: ([a], k: number) => `top_k(${a}, ${k})`,
    doc: { usage: 'F.topK(column, k)', summary: 'An array of the `k` greatest values, greatest first.' },
    type: givesList,
    states: (call) => [
      { fold: takesNumbers(call) ? 'greatestNumbers' : 'greatest', parameter: call.parameter as number },
    ],
    finish: ([states], _, arena) => finishGreatest(states, (length) => floats(length, arena)),
  },
} satisfies Family<AggregateFunction>;
