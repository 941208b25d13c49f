import { platform } from '#platform';
import { type Column, pairColumn } from '../columns/column.ts';
import { concat } from '../columns/concat.ts';
import type { Leaf } from '../columns/leaves.ts';
import { footprintOf, leafColumns } from '../columns/measure.ts';
import { isInSharedMemory, textColumnOf } from '../columns/text/text-column.ts';
import { allocate } from '../columns/values/arrays.ts';
import { asNumbers, splitPairs } from '../columns/values/from-values.ts';
import { Holder } from '../kernels/holder.ts';
import { Arena } from '../kernels/memory/arena.ts';
import { type ColumnMemory, newColumnMemory } from '../kernels/memory/column-memory.ts';
import { narrowResident } from '../kernels/narrow.ts';
import { recodeText } from './recode-text.ts';
import type { Batches, StageContext } from './task-context.ts';

/**
 * A WebAssembly memory reserves gigabytes of address space, so only a partition of at least this many bytes times
 * `morselRows` gets its own.
 */
const MIN_BYTES_IN_PLACE = 512;

const isBarePair = (value: unknown): boolean =>
  Array.isArray(value) &&
  Object.getPrototypeOf(value) === Array.prototype &&
  value.length === 2 &&
  Object.keys(value).length === 2;

/** A partition as one column: typed wherever its values allow, narrow, and in shared memory where there is any. */
export async function cachedForm(input: Batches, mayTakeMemory: boolean, stage: StageContext): Promise<Column> {
  const holder = new Holder();
  try {
    return await joined(input, holder, mayTakeMemory, stage);
  } finally {
    holder.release();
  }
}

async function joined(
  input: Batches,
  holder: Holder,
  mayTakeMemory: boolean,
  { settings, pause }: StageContext,
): Promise<Column> {
  const shared = platform.canShareMemory;
  let batches: Column[] = [];
  let isCopiedOut = false;
  for await (const batch of input) {
    const column = typed(batch, true);
    // An aggregation's result is one resident batch, which would otherwise be copied twice.
    isCopiedOut = batches.length === 0 && !leafColumns(column).some(hasSharedText);
    batches.push(narrowed(column, (narrow) => (isCopiedOut ? concat([narrow], { shared }) : holder.hold(narrow))));
  }
  if (!settings.noKernels) {
    const isFinal = shared && isCopiedOut;
    const { tuning } = settings;
    batches = await recodeText(batches, {
      tuning,
      pause,
      allocate: (Type, { length }) => allocate(Type, length, isFinal),
    });
  }
  if (isCopiedOut) return batches[0];
  const { sharedBytes, privateBytes } = footprintOf(batches);
  const bytes = sharedBytes + privateBytes;
  const isInPlace =
    shared && mayTakeMemory && !settings.noCompiling && bytes >= MIN_BYTES_IN_PLACE * settings.tuning.morselRows;
  return concat(batches, { shared, narrow: true, place: isInPlace ? memoryFor(batches, bytes)?.allocate : undefined });
}

const hasSharedText = (leaf: Leaf): boolean =>
  leaf.kind === 'string' && !leaf.dictionary.isDistinct && isInSharedMemory(leaf.dictionary);

/** Text has room for its codes at their widest, twice: it is coded again once all the partitions are known. */
function memoryFor(batches: readonly Column[], bytes: number): ColumnMemory | undefined {
  const leaves = batches.flatMap((batch) => leafColumns(batch));
  const codes = leaves.reduce((total, { kind, length }) => total + (kind === 'string' ? length : 0), 0);
  return newColumnMemory(bytes + 8 * codes, (3 * leaves.length) / batches.length);
}

/** A copy of a batch, in which kernels have narrowed the resident words. */
function narrowed(column: Column, copy: (narrow: Column) => Column): Column {
  const arena = new Arena();
  try {
    return copy(narrowResident(column, arena));
  } finally {
    arena.release();
  }
}

function typed(column: Column, isElement = false): Column {
  if ('items' in column) return { ...column, items: column.items.map((item) => typed(item)) };
  if (column.kind !== 'value') return column;
  const { values } = column;
  if (isElement && values.every(isBarePair)) return typed(pairColumn(...splitPairs(column, 'cache')));
  return values.every((value) => typeof value === 'string') ? textColumnOf(values) : (asNumbers(values) ?? column);
}
