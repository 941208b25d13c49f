import { copyPlainParts, zeroCopier } from '../../base/copy.ts';
import { type Column, valueColumn } from '../../columns/column.ts';
import { itemsOf } from '../../columns/from-values.ts';
import { toValues } from '../../columns/to-values.ts';
import type { Fold, FoldPart, ProductFold } from '../../plan/folds.ts';
import { definitionOf } from '../folds/builtins.ts';

/** Any fold as functions of one state, so that it can go on from a state that was written to disk. */
export interface PlainFold {
  elements(batch: Column): readonly unknown[];
  /** The state of a group whose only element is this. */
  open(element: unknown): unknown;
  step(state: unknown, element: unknown): unknown;
  /** A state that `step` may change. */
  own(state: unknown): unknown;
}

/** Runs a call of a user's function. */
type Guard = <T>(call: () => T) => T;

const same = (value: unknown): unknown => value;

export function plainFold(fold: Fold, guard: Guard): PlainFold {
  if (fold.kind === 'product') return plainProduct(fold, guard);
  const { zero, create, step } = functionsOf(fold, guard);
  const own = fold.kind === 'function' && fold.borrowsFirst ? copyPlainParts : same;
  return { elements: toValues, open: zero ? (element) => step(zero(), element) : (create ?? own), step, own };
}

interface Functions {
  readonly zero?: () => unknown;
  readonly create?: (element: unknown) => unknown;
  readonly step: PlainFold['step'];
}

function functionsOf(fold: Exclude<Fold, ProductFold>, guard: Guard): Functions {
  const { seed, step } = definitionOf(fold);
  const plainStep = step as PlainFold['step'];
  const fn = 'fn' in seed ? (seed.fn as (element?: unknown) => unknown) : same;
  return {
    zero:
      seed.kind === 'zero'
        ? zeroCopier(seed.value)
        : seed.kind === 'make'
          ? () => guard(fn as () => unknown)
          : undefined,
    create: seed.kind === 'create' ? (element) => guard(() => fn(element)) : undefined,
    step: fold.kind === 'builtin' ? plainStep : (state, element) => guard(() => plainStep(state, element)),
  };
}

/** An element is an array of each part's input. */
function plainProduct({ parts }: ProductFold, guard: Guard): PlainFold {
  const folds = parts.map((part) => plainPart(part, guard));
  return {
    elements(batch) {
      const items = parts.length > 0 ? itemsOf(batch) : [];
      const tuple = (some: readonly Column[]): Column => ({ kind: 'tuple', length: batch.length, items: some });
      const inputs = parts.map(({ input }) =>
        typeof input === 'number' ? items[input] : tuple(input.map((index) => items[index])),
      );
      return toValues(tuple(inputs.map((input, i) => valueColumn(folds[i].elements(input)))));
    },
    open: (inputs: unknown[]) => folds.map((fold, i) => fold.open(inputs[i])),
    step(states: unknown[], inputs: unknown[]) {
      for (let i = 0; i < folds.length; i++) states[i] = folds[i].step(states[i], inputs[i]);
      return states;
    },
    own: (states: unknown[]) => folds.map((fold, i) => fold.own(states[i])),
  };
}

function plainPart({ fold, input, skipNulls, nullIfEmpty }: FoldPart, guard: Guard): PlainFold {
  const inner = plainFold(fold, guard);
  if (!skipNulls || fold.kind === 'product') return inner;
  const empty = nullIfEmpty ? undefined : functionsOf(fold, guard).zero;
  const isNull = (element: unknown): boolean =>
    typeof input === 'number' ? element == null : (element as unknown[]).some((item) => item == null);
  return {
    ...inner,
    open: (element) => (isNull(element) ? (empty?.() ?? null) : inner.open(element)),
    step: (state, element) =>
      isNull(element) ? state : nullIfEmpty && state === null ? inner.open(element) : inner.step(state, element),
  };
}
