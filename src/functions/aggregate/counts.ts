import { invalidArgument } from '../../base/checks.ts';
import type { AnyFunction } from '../../base/values.ts';
import { numberColumn } from '../../columns/column.ts';
import { validityOf } from '../../columns/nulls.ts';
import { columnAt } from '../../columns/shape.ts';
import { typeCall } from '../scalar/registry.ts';
import type { Family } from '../signature.ts';
import { expectKind } from '../typing.ts';
import { addToSketch, estimateDistinct, mergeSketch, sketchPrecision } from './algorithms/hyperloglog.ts';
import { distinctCounts } from './algorithms/sliding.ts';
import {
  type AggregateFunction,
  type Finisher,
  type FoldDefinition,
  type FoldMaker,
  fromZero,
  type State,
  type TypedCall,
} from './definition.ts';
import { each, onlyState } from './finishers.ts';
import { givesCount } from './typing.ts';

const sketch = (step: AnyFunction, precision: number, merging: boolean): FoldDefinition =>
  fromZero(new Array(2 ** precision).fill(0), step, {
    kernel: { kind: 'hyperLogLog', precision, merging },
    mutates: true,
  });

/** The kernel's registers are read where they lie. */
const finishSketches: Finisher = ([sketches], call) => {
  if (sketches.kind !== 'list' || sketches.elements.kind !== 'number') return each(estimateDistinct)([sketches], call);
  const [{ offsets, length }, registers] = [sketches, sketches.elements.values];
  return numberColumn(
    Float64Array.from({ length }, (_, i) => estimateDistinct(registers.subarray(offsets[i], offsets[i + 1]))),
  );
};

export const COUNT_FOLDS: Family<FoldMaker> = {
  count: () =>
    fromZero(0, (count: number) => count + 1, {
      mergedBy: 'floatSum',
      kernel: { kind: 'counter' },
      arithmetic: true,
      lower: (graph, count) => graph.apply('add', count, graph.constant(1)),
      rowState: 'count',
      isAssociative: true,
      readsInPlace: true,
    }),
  sketch: (precision: number) => ({ ...sketch(addToSketch, precision, false), mergedBy: 'mergeSketches' }),
  mergeSketches: (precision: number) => sketch(mergeSketch, precision, true),
};

/** How many rows have no null operand. Without nulls every count is the count of rows, and so they share one state. */
export function countOf({ types, nullable }: TypedCall): State {
  return { fold: 'count', ofRows: nullable === false || types.length === 0 };
}

export const COUNTS = {
  count: {
    sql: ['count'],
    command: 'count',
    arity: 1,
    takesStar: true,
    exactDecimals: true,
    spell: ([a = '1']) => `count(${a})`,
    doc: { usage: 'F.count(column)', summary: "How many values are not null. `count('*')` counts rows." },
    type: givesCount,
    states: (call) => [countOf(call)],
    finish: onlyState,
  },
  countIf: {
    sql: ['count_if'],
    command: 'count-if',
    arity: 1,
    doc: { usage: 'F.countIf(condition)', summary: 'In how many rows a boolean is true.' },
    type(name, [condition]) {
      const oneOrZero = typeCall(name, 'cast', [expectKind(name, 'booleans', condition)], 'integer');
      return { type: 'integer', nullable: false, operands: [oneOrZero] };
    },
    states: () => [{ fold: 'floatSum' }],
    finish: onlyState,
  },
  countDistinct: {
    sql: ['count(DISTINCT)'],
    command: 'distinct',
    arity: 1,
    variadic: true,
    spell: (operands) => `count(DISTINCT ${operands.join(', ')})`,
    doc: {
      usage: 'F.countDistinct(...columns)',
      summary: 'How many distinct values, or combinations of values, have no null in them.',
    },
    exactDecimals: true,
    type: givesCount,
    overDistinct: 'count',
    states: () => [{ fold: 'distinct' }],
    finish: (states, call) =>
      'offsets' in states[0] ? columnAt(states[0], ['size']) : each((list: unknown[]) => list.length)(states, call),
    slide: ({ values, operands }, frames) => distinctCounts(values, validityOf(operands), frames),
  },
  approxCountDistinct: {
    sql: ['approx_count_distinct'],
    command: 'approx-distinct',
    arity: 1,
    parameter: {
      default: 0.05,
      check(operation, rsd) {
        if (typeof rsd === 'number' && rsd > 0 && rsd <= 0.39) return sketchPrecision(rsd);
        throw invalidArgument(operation, 'a relative error above 0 and up to 0.39', rsd);
      },
    },
    doc: {
      usage: 'F.approxCountDistinct(column, rsd?)',
      summary: 'An estimate of `countDistinct`. Its relative standard deviation `rsd` is 0.05 unless given.',
    },
    type: givesCount,
    states: ({ parameter }) => [{ fold: 'sketch', parameter: parameter as number }],
    finish: finishSketches,
  },
} satisfies Family<AggregateFunction>;
