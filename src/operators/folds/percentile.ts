import { type Column, valueColumn } from '../../columns/column.ts';
import { unboxNumbers } from '../../columns/from-values.ts';
import { toValues } from '../../columns/to-values.ts';
import { asLists } from './list-accumulators.ts';

/** Spark's exact percentile of sorted values, NaN last: linear between the two nearest. */
function percentileOf(sorted: Float64Array, fraction: number): number {
  const position = fraction * (sorted.length - 1);
  const [below, above] = [Math.floor(position), Math.ceil(position)];
  const [low, high] = [sorted[below], sorted[above]];
  return below === above || low === high ? low : (above - position) * low + (position - below) * high;
}

/** For each list of numbers, its percentile, or an array of them. An empty list gives null. */
export function percentiles(lists: Column, fractions: number | readonly number[]): Column {
  const { offsets, elements, length } = asLists(lists);
  const numbers =
    elements.kind === 'number' ? new Float64Array(elements.values) : Float64Array.from(toValues(elements), Number);
  const results = Array.from({ length }, (_, row) => {
    const sorted = numbers.subarray(offsets[row], offsets[row + 1]).sort();
    if (sorted.length === 0) return null;
    return typeof fractions === 'number'
      ? percentileOf(sorted, fractions)
      : fractions.map((fraction) => percentileOf(sorted, fraction));
  });
  return unboxNumbers(valueColumn(results));
}
