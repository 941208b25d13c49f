import { describeValue, FoldsparError } from '../base/errors.ts';
import { type Column, pairColumn, valueColumn } from '../columns/column.ts';
import { concatValues } from '../columns/concat.ts';
import { splitPairs, unboxNumbers } from '../columns/from-values.ts';
import { retain, slice } from '../columns/select.ts';
import { toValues } from '../columns/to-values.ts';
import type { FlatMapStep, LimitStep, PartitionStep, PlainStep } from '../plan/steps.ts';
import { notANumber } from './folds/number-folds.ts';
import { type Batches, javascript, type TaskContext } from './task-context.ts';

export const RETURNS_MANY = javascript('it returns any number of elements');

export async function collectBatches(input: Batches): Promise<Column[]> {
  const batches: Column[] = [];
  for await (const batch of input) batches.push(retain(batch));
  return batches;
}

const isIterable = (value: unknown): value is Iterable<unknown> =>
  typeof (value as Iterable<unknown> | null | undefined)?.[Symbol.iterator] === 'function';

/** Lazily, and so without limit, the elements of the iterables that `expand` gives for 0 up to `count`. */
async function* expansions(
  count: number,
  expand: (index: number) => unknown,
  wrap: (index: number, element: unknown) => unknown,
  operation: string,
  task: TaskContext,
): Batches {
  const { morselRows } = task.settings.tuning;
  let index = -1;
  let open: Iterator<unknown> | undefined;
  let stray: { value: unknown } | undefined;
  const fill = (out: unknown[]): void => {
    while (out.length < morselRows && !stray) {
      const next = open?.next();
      if (next && !next.done) out.push(wrap(index, next.value));
      else if (++index === count) return;
      else {
        const value = expand(index);
        open = isIterable(value) ? value[Symbol.iterator]() : undefined;
        if (!open) stray = { value };
      }
    }
  };
  try {
    while (index < count) {
      const out: unknown[] = [];
      task.call(operation, () => fill(out));
      if (stray) {
        throw new FoldsparError(
          'TYPE_MISMATCH',
          `expected your function to return an iterable, but got ${describeValue(stray.value)}`,
        );
      }
      if (out.length > 0) yield valueColumn(out);
      await task.stage.pause();
    }
  } finally {
    if (index < count) task.call(operation, () => open?.return?.());
  }
}

export async function* flatMap(input: Batches, step: FlatMapStep, task: TaskContext): Batches {
  const fn = step.fn as (element: unknown) => unknown;
  task.note(step, RETURNS_MANY);
  for await (const batch of input) {
    const [keys, values] =
      step.kind === 'flatMap' ? [undefined, toValues(batch)] : splitPairs(batch, step.operation).map(toValues);
    const wrap = (row: number, element: unknown): unknown => (keys ? [keys[row], element] : element);
    yield* expansions(batch.length, (row) => fn(values[row]), wrap, step.operation, task);
  }
}

/** The function's iterator is synchronous and sources are not, so the partition is read before it is called. */
export async function* mapPartition(
  input: Batches,
  step: PartitionStep,
  task: TaskContext,
  partition: number,
): Batches {
  const fn = step.fn as (...args: unknown[]) => unknown;
  task.note(step, RETURNS_MANY);
  const batches = await collectBatches(input);
  const elements = (function* () {
    for (const batch of batches) yield* toValues(batch);
  })();
  const expand = (): unknown => (step.kind === 'mapPartitions' ? fn(elements) : fn(partition, elements));
  yield* expansions(1, expand, (_, element) => element, step.operation, task);
}

export async function* limit(input: Batches, { count }: LimitStep, task: TaskContext): Batches {
  let wanted = count;
  if (wanted === 0) return;
  task.nextRows = Math.min(task.nextRows, wanted);
  for await (const batch of input) {
    yield slice(batch, 0, Math.min(wanted, batch.length));
    wanted -= batch.length;
    if (wanted <= 0) return;
  }
}

export async function* plainStep(input: Batches, { kind, operation }: PlainStep): Batches {
  if (kind === 'glom') {
    yield valueColumn([concatValues(await collectBatches(input))]);
    return;
  }
  for await (const batch of input) {
    if (kind === 'keyBySelf') yield pairColumn(batch, batch);
    else if (kind === 'pairs') yield pairColumn(...splitPairs(batch, operation));
    else if (kind === 'numbers') yield checkNumbers(batch);
    else if (kind !== 'discard') yield splitPairs(batch, operation)[kind === 'keys' ? 0 : 1];
  }
}

function checkNumbers(batch: Column): Column {
  const unboxed = unboxNumbers(batch);
  if (unboxed.kind === 'number' && !unboxed.valid) return unboxed;
  const numbers = toValues(batch).map((value) => {
    if (typeof value !== 'number' && typeof value !== 'bigint') throw notANumber(value);
    return Number(value);
  });
  return unboxNumbers(valueColumn(numbers));
}
