import { describeValue, FoldsparError } from '../../base/errors.ts';
import { type Column, valueColumn } from '../../columns/column.ts';
import { isDecimal, MOST_PRECISION } from '../../columns/data-types.ts';
import { type DecimalType, decimalColumn, type Whole, wholeOf } from '../../columns/values/decimals.ts';
import { encode } from '../../columns/values/encode.ts';
import { unboxNumbers } from '../../columns/values/from-values.ts';
import { longsOfNumbers, numbersOfLongs } from '../../columns/values/longs.ts';
import { decimalResult } from '../scalar/decimals.ts';
import { typeCall } from '../scalar/registry.ts';
import { called, type Family } from '../signature.ts';
import { expectKind } from '../typing.ts';
import { addExactly, mergeExactSums, roundExactSum } from './algorithms/exact-sum.ts';
import { countOf } from './counts.ts';
import { type AggregateFunction, type Finisher, type FoldMaker, fromZero } from './definition.ts';
import { each, floats, unlessEmpty } from './finishers.ts';
import { givesDouble } from './typing.ts';

export function notANumber(value: unknown): FoldsparError {
  return new FoldsparError('TYPE_MISMATCH', `expected a number, but got ${describeValue(value)}`);
}

/** Numbers, or bigints, but not both. */
function addNumeric(sum: number | bigint, value: unknown): number | bigint {
  if (typeof value === typeof sum) return (sum as number) + (value as number);
  if (typeof value === 'bigint' && sum === 0) return value;
  if (value === 0) return sum;
  throw notANumber(value);
}

function addWhole(sum: Whole, value: Whole): Whole {
  const near = typeof sum === 'number' && typeof value === 'number' ? sum + value : NaN;
  return Number.isSafeInteger(near) ? near : wholeOf(BigInt(sum) + BigInt(value));
}

/** A sum of decimals has this many more digits than they have, as in Spark. */
const SUM_DIGITS = 10;

const SUM_KERNEL = { kind: 'number', op: 'sum', initial: 0 } as const;

export const SUM_FOLDS: Family<FoldMaker> = {
  exactSum: () => fromZero([0, [], []], addExactly, { mergedBy: 'mergeExactSums', mutates: true }),
  mergeExactSums: () => fromZero([0, [], []], mergeExactSums, { mutates: true }),
  sum: () => fromZero(0, addNumeric, { kernel: SUM_KERNEL, readsInPlace: true }),
  floatSum: () =>
    fromZero(0, (sum: number, value: number | bigint) => sum + Number(value), {
      kernel: SUM_KERNEL,
      arithmetic: true,
      lower: (graph, sum, value) => graph.apply('add', sum, value),
      rowState: 'value',
      readsInPlace: true,
    }),
  /** Exact, however great it gets on the way. It takes numbers and bigints alike. */
  integerSum: () =>
    fromZero(0, addWhole, {
      kernel: { kind: 'wholeSum' },
      rowState: 'value',
      isAssociative: true,
      unchecked: 'floatSum',
    }),
  /** Holds the place of a state that is built elsewhere. */
  unchanged: () => fromZero(0, (state: number) => state, { arithmetic: true, lower: (_, state) => state }),
};

/** What `integerSum` left, whichever way it is stored. */
const wholesIn = (sums: Column): ArrayLike<Whole> => (sums as { values: ArrayLike<Whole> }).values;

function asIntegers(sums: Column): Column {
  const numbers = unboxNumbers(sums.kind === 'bigint' ? valueColumn(Array.from(sums.values, wholeOf)) : sums);
  if (numbers.kind === 'number' || numbers.length === 0) return numbers;
  throw new FoldsparError(
    'OVERFLOW',
    'a sum of integers is beyond 2^53 and would not be exact: cast them to bigint or double',
  );
}

function asBigInts(sums: Column): Column {
  if (sums.kind === 'bigint') return sums;
  if (sums.kind === 'number') return { kind: 'bigint', length: sums.length, values: longsOfNumbers(sums.values) };
  const longs = encode(Array.from(wholesIn(sums), BigInt), 'bigint', 'a sum');
  if (longs.kind === 'bigint') return longs;
  throw new FoldsparError('OVERFLOW', 'a sum of bigints does not fit in 64 bits: cast them to double');
}

function asDecimals(sums: Column, type: DecimalType): Column {
  const wholes = wholesIn(sums);
  // So many digits hold any number or 64-bit integer.
  if (sums.kind !== 'value' && type.precision >= (sums.kind === 'number' ? 16 : 19))
    return decimalColumn(wholes, type.scale);
  return encode(
    Array.from(wholes, (sum) => decimalResult(sum, type.scale, type, 'a sum')),
    'double',
    'a sum',
  );
}

/** The parameter is the type of a sum of decimals. */
const finishSum: Finisher = ([sums, counts], call, arena) => {
  const [type] = call.types;
  let results = sums;
  if (call.parameter) results = asDecimals(sums, call.parameter as DecimalType);
  else if (type === 'integer') results = asIntegers(sums);
  else if (type === 'bigint') results = asBigInts(sums);
  return unlessEmpty([results, counts], call, arena);
};

function nearestNumbers(sums: Column): ArrayLike<number> {
  if (sums.kind === 'bigint') return numbersOfLongs(sums.values);
  return sums.kind === 'number' ? sums.values : Float64Array.from(wholesIn(sums), Number);
}

/** The parameter is the scale of operands that are added exactly: decimals, or bigints. */
const finishAverage: Finisher = ([sums, counts], call, arena) => {
  const means = floats(sums.length, arena);
  const [totals, sizes, target] = [nearestNumbers(sums), nearestNumbers(counts), means.values];
  const unit = Number(`1e${call.parameter ?? 0}`);
  for (let i = 0; i < target.length; i++) target[i] = totals[i] / (sizes[i] * unit);
  return unlessEmpty([means, counts], call, arena);
};

const AVERAGE = {
  arity: 1,
  spell: called('avg'),
  exactDecimals: true,
  type(name, [operand]) {
    const result = { type: 'double', nullable: true } as const;
    if (isDecimal(operand))
      return { ...result, operands: [typeCall(name, 'unscaled', [operand])], parameter: operand.scale };
    return operand.type === 'bigint' ? { ...result, parameter: 0 } : givesDouble(name, [operand], undefined);
  },
  states: (call) => [{ fold: call.parameter === undefined ? 'floatSum' : 'integerSum' }, countOf(call)],
  finish: finishAverage,
} satisfies Omit<AggregateFunction, 'sql'>;

export const SUMS = {
  sum: {
    sql: ['sum'],
    command: 'sum',
    arity: 1,
    doc: { usage: 'F.sum(column)', summary: 'Of integers or decimals, it is exact or an `OVERFLOW`.' },
    exactDecimals: true,
    type(name, [operand]) {
      if (isDecimal(operand)) {
        const precision = Math.max(operand.precision, Math.min(operand.precision + SUM_DIGITS, MOST_PRECISION));
        const sum = { precision, scale: operand.scale };
        return {
          type: 'double',
          nullable: true,
          ...sum,
          operands: [typeCall(name, 'unscaled', [operand])],
          parameter: sum,
        };
      }
      const { type } = expectKind(name, 'numbers', operand);
      return { type: type === 'null' ? 'double' : type, nullable: true };
    },
    states(call, mayBeEmpty) {
      const [type] = call.types;
      const isWhole = type === 'integer' || type === 'bigint' || (type === 'any' && call.parameter !== undefined);
      const total = { fold: isWhole ? 'integerSum' : type === 'double' ? 'floatSum' : 'sum' };
      return mayBeEmpty ? [total, countOf(call)] : [total];
    },
    finish: finishSum,
  },
  preciseSum: {
    sql: ['precise_sum'],
    command: 'precise-sum',
    arity: 1,
    doc: {
      usage: 'F.preciseSum(column)',
      summary: 'The double nearest to the exact sum, whatever the order and the partitions. Slower than `sum`.',
    },
    type: givesDouble,
    states: () => [{ fold: 'exactSum' }],
    finish: each(roundExactSum),
  },
  avg: { ...AVERAGE, sql: ['avg'], command: 'avg', doc: { usage: 'F.avg(column)', summary: 'The mean, as a double.' } },
  mean: { ...AVERAGE, sql: ['mean'], command: 'mean', doc: { usage: 'F.mean(column)', summary: 'The same as `avg`.' } },
} satisfies Family<AggregateFunction>;
