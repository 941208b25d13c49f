import { arrayTypeOf, numericTypeOf } from '../columns/arrays.ts';
import { type Column, type FlatColumn, isFlat, numberColumn, type TypedArray, withValues } from '../columns/column.ts';
import { hashDictionary, hashKeys } from '../columns/key-hash.ts';
import { Arena, Region } from './arena.ts';
import { Widener } from './widen.ts';

/** A dictionary's hashes are copied in for each batch, which pays only while it has few entries for each row. */
const MOST_ENTRIES_PER_ROW = 8;

/** Whether every leaf is flat, so that the kernels can move it. */
export function isDivisible(column: Column): boolean {
  return column.kind === 'tuple' || column.kind === 'record' ? column.items.every(isDivisible) : isFlat(column);
}

/** A batch's rows for each partition that its keys hash to, in their order. Given a `home`, they are resident in it. */
export function divideByKey(batch: Column, keys: Column, partitions: number, home?: Arena): Column[] {
  const arena = new Arena();
  try {
    const { kernels } = arena.heap;
    const places = hashesOf(keys, arena);
    const ends = new Region(arena).load(new Int32Array(partitions));
    kernels.placeRows(places, ends, partitions, batch.length);
    const offsets = [0, ...arena.view(Int32Array, ends, partitions)];
    const [staged, arranged] = [new Region(arena), new Region(arena)];

    const divideValues = (column: FlatColumn, owner?: Arena): FlatColumn[] => {
      const Type = arrayTypeOf<TypedArray>(column.values);
      const region = owner ? new Region(owner) : arranged;
      const target = region.reserve(batch.length * Type.BYTES_PER_ELEMENT);
      kernels.scatter(Type.BYTES_PER_ELEMENT, target, staged.stage(column), places, batch.length);
      return offsets.slice(1).map((end, i) => {
        const part = region.column(column.kind, Type, end - offsets[i], offsets[i]);
        if (!owner) return withValues(column, part.values.slice(), undefined);
        return column.kind === 'string' ? Object.assign(part, { dictionary: column.dictionary }) : part;
      });
    };
    const divide = (column: Column): Column[] => {
      if (column.kind === 'tuple' || column.kind === 'record') {
        const items = column.items.map(divide);
        return offsets
          .slice(1)
          .map((end, i) => ({ ...column, length: end - offsets[i], items: items.map((parts) => parts[i]) }));
      }
      const flat = column as FlatColumn;
      const valid = flat.valid && divideValues(numberColumn(flat.valid));
      return divideValues(flat, home).map((part, i) => Object.assign(part, { valid: valid?.[i].values }));
    };
    return divide(batch);
  } finally {
    arena.release();
  }
}

/** The address of a block of its own with the hash of each key. */
function hashesOf(keys: Column, arena: Arena): number {
  const { kernels } = arena.heap;
  const { length } = keys;
  if (keys.kind === 'tuple') {
    const hashes = arena.allocate(length * 4);
    arena.view(Int32Array, hashes, length).fill(0);
    for (const item of keys.items) {
      const scratch = arena.child();
      kernels.hashItems(hashes, hashesOf(item, scratch), length);
      scratch.release();
    }
    kernels.spreadHashes(hashes, length);
    return hashes;
  }
  const isText = keys.kind === 'string' && keys.dictionary.length <= MOST_ENTRIES_PER_ROW * length;
  const isInteger = keys.kind === 'number' && !['u32', 'f32', 'f64'].includes(numericTypeOf(keys.values));
  if (!isText && !isInteger) return new Region(arena).load(hashKeys(keys));
  const hashes = arena.allocate(length * 4);
  const words = new Widener(arena).words(keys);
  const flags = keys.valid && new Widener(arena).words(numberColumn(keys.valid));
  if (flags) kernels.maskWords(hashes, words, flags, length);
  else arena.view(Int32Array, hashes, length).set(arena.view(Int32Array, words, length));
  if (keys.kind === 'string') {
    kernels.gatherWords(hashes, new Region(arena).load(hashDictionary(keys.dictionary)), hashes, length);
    if (flags) kernels.maskWords(hashes, hashes, flags, length);
  }
  return hashes;
}
