import { valueColumn } from '../../../columns/column.ts';
import { unboxNumbers } from '../../../columns/from-values.ts';
import { toValues } from '../../../columns/to-values.ts';
import { type Component, componentsOf } from '../../../plan/aggregate-table.ts';
import type { BuiltinFold } from '../../../plan/folds.ts';
import type { AggregateName, BuiltinCall } from '../../../plan/table-aggregate.ts';
import { builtinFor } from '../../folds/builtins.ts';
import { finishBuiltin } from '../../folds/finishers.ts';
import { foldOverlapping, type Reusable } from './folding.ts';
import type { Spans } from './frames.ts';

type Step = (state: unknown, input: unknown) => unknown;

/** The aggregates of at most one argument whose states are small, and are replaced rather than changed. */
export const HAS_IMMUTABLE_STATE: readonly AggregateName[] = [
  'count',
  'sum',
  'avg',
  'min',
  'max',
  'varSamp',
  'varPop',
  'stddevSamp',
  'stddevPop',
  'skewness',
  'kurtosis',
];

/** Such states need no copies, and every frame's can be kept, to be finished a column at a time. */
export function foldComponents(call: BuiltinCall, inputs: readonly unknown[], frames: Spans): readonly unknown[] {
  const statesOf = (component: Component) =>
    unboxNumbers(valueColumn(foldOverlapping(reusable(component), inputs, frames)));
  return toValues(finishBuiltin(componentsOf(call).map(statesOf), call));
}

const same = (state: unknown): unknown => state;

function reusable({ reduce, merge }: Component): Reusable {
  const { seed, step } = builtinFor(reduce.fold as BuiltinFold);
  const combine = builtinFor(merge.fold as BuiltinFold).step as Step;
  const initial = 'value' in seed ? seed.value : null;
  return {
    zero: () => initial,
    reduce: (state, input) => (input == null ? state : (step as Step)(state, input)),
    merge: combine,
    finish: same,
    copy: same,
    peek: same,
  };
}
