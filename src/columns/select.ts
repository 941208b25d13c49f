import type { FlatColumn } from './column.ts';
import { type Column, isFlat, type ListColumn, type TypedArray, valueColumn, withValues } from './column.ts';
import { mapLeafColumns } from './leaves.ts';
import { isLent, type Lender } from './slabs.ts';
import { lastsForJob, withLastingText } from './text/text-column.ts';
import { allocate, arrayTypeOf, copyInto, copyOf } from './values/arrays.ts';

/** Rows `start` up to `end`. Typed storage is shared with `column` unless that is resident. */
export function slice(column: Column, start: number, end: number): Column {
  if (start === 0 && end === column.length) return column;
  if (isFlat(column)) {
    const view = column.values.subarray(start, end);
    return withValues(column, column.address === undefined ? view : copyOf(view), column.valid?.subarray(start, end));
  }
  switch (column.kind) {
    case 'value':
      return valueColumn(column.values.slice(start, end));
    case 'tuple':
    case 'record':
      return { ...column, length: end - start, items: column.items.map((item) => slice(item, start, end)) };
    default: {
      const first = column.offsets[start];
      const offsets = column.offsets.subarray(start, end + 1).map((offset) => offset - first);
      return { ...column, length: end - start, offsets, elements: slice(column.elements, first, column.offsets[end]) };
    }
  }
}

/** The column in consecutive pieces of at most `rows` rows. */
export function* morsels(column: Column, rows: number, start = 0, end = column.length): Generator<Column> {
  for (let at = start; at < end; at += rows) yield slice(column, at, Math.min(end, at + rows));
}

/** A copy of the given rows, in the given order, in lent memory as far as there is any. */
export function take(column: Column, rows: Int32Array, lend?: Lender): Column {
  if (isFlat(column)) {
    return lasting(
      withValues(column, gather(column.values, rows, lend), column.valid && gather(column.valid, rows, lend)),
    );
  }
  switch (column.kind) {
    case 'value': {
      const values = new Array<unknown>(rows.length);
      for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]];
      return valueColumn(values);
    }
    case 'tuple':
    case 'record':
      return { ...column, length: rows.length, items: column.items.map((item) => take(item, rows, lend)) };
    default:
      return takeLists(column, rows, lend);
  }
}

/** Rows that were copied out of a batch, with a dictionary that does not end with that batch. */
const lasting = (taken: FlatColumn): FlatColumn =>
  taken.kind === 'string' && taken.dictionary.isTransient ? withLastingText(taken) : taken;

/** Lists that are longer than this on average are copied whole, rather than an element at a time. */
const LONG_LIST = 24;

function takeLists(column: ListColumn, rows: Int32Array, lend: Lender | undefined): ListColumn {
  const from = column.offsets;
  const offsets = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) offsets[i + 1] = offsets[i] + from[rows[i] + 1] - from[rows[i]];
  const { elements } = column;
  if (isFlat(elements) && !elements.valid && offsets[rows.length] > rows.length * LONG_LIST) {
    const { values } = elements;
    const copied = arrayLike<TypedArray>(values, offsets[rows.length], lend);
    for (let i = 0; i < rows.length; i++)
      copyInto(copied, values.subarray(from[rows[i]], from[rows[i] + 1]), offsets[i]);
    return {
      kind: column.kind,
      length: rows.length,
      offsets,
      elements: lasting(withValues(elements, copied, undefined)),
    };
  }
  const picked = new Int32Array(offsets[rows.length]);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let element = from[rows[i]]; element < from[rows[i] + 1]; element++) picked[at++] = element;
  }
  return { kind: column.kind, length: rows.length, offsets, elements: take(elements, picked, lend) };
}

function arrayLike<A extends TypedArray>(like: A, length: number, lend: Lender | undefined): A {
  return lend?.(arrayTypeOf(like), length) ?? allocate(arrayTypeOf(like), length);
}

/** Moves bits by width, so that each loop sees one array type and stays fast whatever a program mixes. */
function gather<A extends TypedArray>(source: A, rows: Int32Array, lend: Lender | undefined): A {
  const target = arrayLike(source, rows.length, lend);
  const { buffer, byteOffset, length, BYTES_PER_ELEMENT: width } = source;
  const count = rows.length;
  if (width === 1) {
    const [from, to] = [
      new Uint8Array(buffer, byteOffset, length),
      new Uint8Array(target.buffer, target.byteOffset, count),
    ];
    for (let i = 0; i < count; i++) to[i] = from[rows[i]];
  } else if (width === 2) {
    const [from, to] = [
      new Uint16Array(buffer, byteOffset, length),
      new Uint16Array(target.buffer, target.byteOffset, count),
    ];
    for (let i = 0; i < count; i++) to[i] = from[rows[i]];
  } else if (width === 4) {
    const [from, to] = [
      new Int32Array(buffer, byteOffset, length),
      new Int32Array(target.buffer, target.byteOffset, count),
    ];
    for (let i = 0; i < count; i++) to[i] = from[rows[i]];
  } else {
    const [from, to] = [
      new Int32Array(buffer, byteOffset, length * 2),
      new Int32Array(target.buffer, target.byteOffset, count * 2),
    ];
    for (let i = 0; i < count; i++) {
      const at = rows[i] * 2;
      to[i * 2] = from[at];
      to[i * 2 + 1] = from[at + 1];
    }
  }
  return target;
}

/** A batch that stays valid: parts that are resident or lent are copied, and the rest is shared. */
export function retain(column: Column): Column {
  if (isFlat(column)) return column.kind === 'string' ? withLastingText(retainArrays(column)) : retainArrays(column);
  if (column.kind === 'value') return column;
  return 'items' in column
    ? { ...column, items: column.items.map(retain) }
    : { ...column, elements: retain(column.elements) };
}

/** As `retain`, for a batch that is dropped before the job ends. What is lent stays where it is. */
export function retainForJob(column: Column): Column {
  return mapLeafColumns(column, (leaf) => {
    if (!isFlat(leaf)) return leaf;
    const own = leaf.address === undefined ? leaf : retainArrays(leaf);
    return own.kind === 'string' && !lastsForJob(own.dictionary) ? withLastingText(own) : own;
  });
}

function retainArrays<C extends FlatColumn>(column: C): C {
  const { values, valid } = column;
  const isOwn = column.address === undefined && !isLent(values);
  if (valid && isLent(valid)) return withValues(column, isOwn ? values : copyOf(values), copyOf(valid));
  return isOwn ? column : withValues(column, copyOf(values), valid);
}
