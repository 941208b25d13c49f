import { type Column, pairColumn } from '../columns/column.ts';
import { concat } from '../columns/concat.ts';
import { DictionaryBuilder } from '../columns/dictionary.ts';
import { asNumbers, splitPairs } from '../columns/from-values.ts';
import { retain } from '../columns/select.ts';
import { Arena } from '../kernels/arena.ts';
import { floatsInPlace } from '../kernels/in-place.ts';
import { narrowResident } from '../kernels/narrow.ts';
import type { Batches, Settings } from './task-context.ts';

/** Each memory reserves gigabytes of addresses, so only a long column gets one. */
const LEAST_MORSELS_IN_PLACE = 128;

const isBarePair = (value: unknown): boolean =>
  Array.isArray(value) &&
  Object.getPrototypeOf(value) === Array.prototype &&
  value.length === 2 &&
  Object.keys(value).length === 2;

/** A partition as one column, typed wherever its values allow, narrow, and in shared memory if `shared`. */
export async function cachedForm(input: Batches, shared: boolean, { noCompiling, tuning }: Settings): Promise<Column> {
  const floats = (length: number): Float64Array | undefined =>
    noCompiling || length < LEAST_MORSELS_IN_PLACE * tuning.morselRows ? undefined : floatsInPlace(length);
  const builders = new Map<string, DictionaryBuilder>();
  const batches: Column[] = [];
  for await (const batch of input) {
    const column = typed(batch, builders, '');
    // An aggregation's result is one resident batch, which would otherwise be copied twice.
    batches.push(batches.length === 0 ? copiedOut(column, shared) : retain(column));
  }
  return batches.length === 1 ? batches[0] : concat(batches, { shared, narrow: true, floats });
}

function copiedOut(column: Column, shared: boolean): Column {
  const arena = new Arena();
  try {
    return concat([narrowResident(column, arena)], { shared });
  } finally {
    arena.release();
  }
}

function typed(column: Column, builders: Map<string, DictionaryBuilder>, path: string): Column {
  if ('items' in column)
    return { ...column, items: column.items.map((item, i) => typed(item, builders, `${path}.${i}`)) };
  if (column.kind !== 'value') return column;
  const { values, length } = column;
  if (path === '' && values.every(isBarePair)) return typed(pairColumn(...splitPairs(column, 'cache')), builders, path);
  if (!values.every((value) => typeof value === 'string')) return asNumbers(values) ?? column;
  const builder = builders.get(path) ?? new DictionaryBuilder();
  builders.set(path, builder);
  const codes = new Int32Array(length).map((_, i) => builder.codeOf(values[i]));
  return { kind: 'string', length, values: codes, dictionary: builder.dictionary };
}
