// Making text columns, and keeping a column's dictionary in proportion to its rows.
import type { StringColumn } from '../column.ts';
import { allRows } from '../keys/buckets.ts';
import { isShared } from '../values/arrays.ts';
import { Dictionary } from './dictionary.ts';

/** A dictionary with more entries than this for each row is cut down before it is copied or decoded. */
const MAX_ENTRIES_PER_ROW = 8;

export function textColumn(values: StringColumn['values'], dictionary: Dictionary, valid?: Uint8Array): StringColumn {
  return { kind: 'string', length: values.length, values, valid, dictionary };
}

const MAX_SHARED_CODES = 1 << 18;
let ascending: Int32Array = new Int32Array(0);

/** A column with a row for each entry. */
export function plainTextColumn(dictionary: Dictionary, valid?: Uint8Array): StringColumn {
  const { length } = dictionary;
  if (length > MAX_SHARED_CODES) return textColumn(allRows(length), dictionary, valid);
  // It is always longer than a view of it, so that no message takes it for a column's own buffer and transfers it.
  if (length >= ascending.length) ascending = allRows(2 * length + 1);
  return textColumn(ascending.subarray(0, length), dictionary, valid);
}

/** True only if each row's code is the row's number. */
export function hasAscendingCodes({ values }: StringColumn): boolean {
  return values.buffer === ascending.buffer && values.byteOffset === 0;
}

/** A plain column of strings and nulls. */
export function textColumnOf(strings: readonly (string | null)[], valid?: Uint8Array): StringColumn {
  return plainTextColumn(Dictionary.ofStrings(strings.map((text) => text ?? '')), valid);
}

export const isSparse = (rows: number, { length }: Dictionary): boolean => length > rows * MAX_ENTRIES_PER_ROW;

/** Whether it lasts, and any thread can read it where it is, as that of a cache. */
export const isInSharedMemory = (dictionary: Dictionary): boolean =>
  !dictionary.isDecoded && !dictionary.isTransient && isShared(dictionary.storage.bytes);

/** Whether batches can go on using it as it is. A cache's is not cut down to each: together they may use most of it. */
export const lastsForJob = (dictionary: Dictionary): boolean =>
  dictionary.isTransient ? !dictionary.storage.addresses : dictionary.isDistinct || isInSharedMemory(dictionary);

/** The same rows, with a dictionary that has at most so many entries for each. It may share the old one's storage. */
export function trimmed(column: StringColumn, entriesPerRow = MAX_ENTRIES_PER_ROW): StringColumn {
  const { length, valid, dictionary } = column;
  if (dictionary.length <= length * entriesPerRow) return column;
  const codes = new Int32Array(column.values);
  const used = valid ? codes.filter((_, row) => valid[row]) : codes;
  let [low, high] = [dictionary.length, -1];
  for (let i = 0; i < used.length; i++) {
    if (used[i] < low) low = used[i];
    if (used[i] > high) high = used[i];
  }
  if (used.length > 0 && high - low < used.length * Math.min(2, entriesPerRow)) {
    for (let row = 0; row < length; row++) codes[row] -= low;
    return textColumn(codes, dictionary.slice(low, high + 1), valid);
  }
  if (!valid) return plainTextColumn(dictionary.take(used));
  for (let row = 0, next = 0; row < length; row++) codes[row] = valid[row] ? next++ : 0;
  return textColumn(codes, dictionary.take(used), valid);
}

/** The same codes, or fresh ones, with a dictionary that outlasts the batch and is not much larger than it need be. */
export function withLastingText(column: StringColumn): StringColumn {
  const { dictionary } = column;
  if (dictionary.isDistinct && !dictionary.isTransient) return column;
  const cut = trimmed(column);
  if (cut === column && !dictionary.isTransient) return column;
  return textColumn(cut.values, cut.dictionary.retained(), cut.valid);
}

/** The rows of each distinct dictionary that were decoded one by one. Enough of them pay for decoding all of it. */
const rowsDecoded = new WeakMap<Dictionary, number>();

/** The same rows, with a dictionary whose `strings` are worth asking for. */
export function decodable(column: StringColumn): StringColumn {
  const { dictionary, length } = column;
  if (dictionary.isDecoded) return column;
  if (!dictionary.isDistinct) return trimmed(column);
  const rows = (rowsDecoded.get(dictionary) ?? 0) + length;
  rowsDecoded.set(dictionary, rows);
  return isSparse(rows, dictionary) ? trimmed(column) : column;
}

/** About what the column's share of its dictionary takes. */
export function textBytesOf({ length, dictionary }: StringColumn): number {
  return Math.min(length, dictionary.length) * dictionary.entryBytes;
}
