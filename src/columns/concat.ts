import {
  type Column,
  type FlatColumn,
  isFlat,
  type ListColumn,
  type RecordColumn,
  type StringColumn,
  type TupleColumn,
  type TypedArray,
  valueColumn,
  withValues,
} from './column.ts';
import { narrowestFor, narrowestForCodes } from './narrow.ts';
import { joinDictionaries } from './text/join.ts';
import { textColumn } from './text/text-column.ts';
import { type ArrayType, allocate, arrayTypeOf, copyInto } from './values/arrays.ts';
import { toValues } from './values/to-values.ts';

export interface Storage {
  /** In memory that worker threads can read. */
  readonly shared?: boolean;
  /** With integers and dictionary codes in the narrowest arrays that hold them, which takes a pass to find out. */
  readonly narrow?: boolean;
  /** Offers another place for each array of a flat column. */
  readonly place?: (Type: ArrayType, length: number) => TypedArray | undefined;
}

/** A fresh column with the rows of all the parts. Parts of different forms become plain values. */
export function concat(columns: readonly Column[], storage: Storage = {}): Column {
  const filled = columns.filter((column) => column.length > 0);
  const parts = filled.length > 0 ? filled : columns.slice(0, 1);
  const length = parts.reduce((total, part) => total + part.length, 0);
  const [first] = parts;
  if (!first || first.kind === 'value' || !parts.every((part) => sameForm(first, part))) {
    return valueColumn(concatValues(parts));
  }
  if (isFlat(first)) return concatFlat(parts as FlatColumn[], length, storage);
  if ('elements' in first) return concatLists(parts as ListColumn[], length, storage);
  const itemOf = (i: number): Column[] => (parts as TupleColumn[]).map((part) => part.items[i]);
  return { ...first, length, items: first.items.map((_, i) => concat(itemOf(i), storage)) };
}

/** A fresh array of the elements of all the parts. */
export function concatValues(parts: readonly Column[]): unknown[] {
  const all: unknown[] = [];
  for (const part of parts) {
    const values = toValues(part);
    for (let i = 0; i < values.length; i++) all.push(values[i]);
  }
  return all;
}

/** Whether the outermost levels of two columns agree. */
export function sameForm(a: Column, b: Column): boolean {
  if (a.kind !== b.kind) return false;
  if (a.kind === 'bigint') return arrayTypeOf(a.values) === arrayTypeOf((b as typeof a).values);
  if (a.kind === 'tuple') return a.items.length === (b as TupleColumn).items.length;
  if (a.kind !== 'record') return true;
  const { names } = b as RecordColumn;
  return a.names.length === names.length && a.names.every((name, i) => name === names[i]);
}

function concatFlat(parts: readonly FlatColumn[], length: number, storage: Storage): FlatColumn {
  const [first] = parts;
  if (first.kind === 'string') return concatText(parts as StringColumn[], length, storage);
  const Narrowest = storage.narrow ? narrowestFor(parts) : undefined;
  const values = arrayIn(storage, Narrowest ?? commonArrayType(parts) ?? Float64Array, length);
  let offset = 0;
  for (const part of parts) {
    copyInto(values, part.values, offset);
    offset += part.length;
  }
  return withValues(first, values, concatValidity(parts, length, storage));
}

function concatText(columns: readonly StringColumn[], length: number, storage: Storage): StringColumn {
  const { parts, bases, dictionary } = joinDictionaries(columns, storage.shared);
  const Same = storage.narrow || bases.some(Boolean) ? undefined : commonArrayType(parts);
  const codes = arrayIn(storage, Same ?? narrowestForCodes(dictionary.length), length) as StringColumn['values'];
  let offset = 0;
  parts.forEach(({ values }, i) => {
    copyInto(codes, values, offset);
    if (bases[i] > 0) addTo(codes.subarray(offset, offset + values.length), bases[i]);
    offset += values.length;
  });
  return textColumn(codes, dictionary, concatValidity(parts, length, storage));
}

function addTo(codes: StringColumn['values'], base: number): void {
  for (let row = 0; row < codes.length; row++) codes[row] += base;
}

function concatValidity(parts: readonly FlatColumn[], length: number, storage: Storage): Uint8Array | undefined {
  if (!parts.some((part) => part.valid)) return undefined;
  const valid = (arrayIn(storage, Uint8Array, length) as Uint8Array).fill(1);
  let offset = 0;
  for (const part of parts) {
    if (part.valid) copyInto(valid, part.valid, offset);
    offset += part.length;
  }
  return valid;
}

function commonArrayType(parts: readonly FlatColumn[]): ArrayType | undefined {
  const Type = arrayTypeOf<TypedArray>(parts[0].values);
  return parts.every((part) => arrayTypeOf(part.values) === Type) ? Type : undefined;
}

function arrayIn({ place, shared }: Storage, Type: ArrayType, length: number): TypedArray {
  return place?.(Type, length) ?? allocate(Type, length, shared);
}

function concatLists(parts: readonly ListColumn[], length: number, storage: Storage): ListColumn {
  const offsets = allocate(Int32Array, length + 1, storage.shared);
  let row = 0;
  for (const part of parts) {
    const base = offsets[row];
    for (let i = 1; i <= part.length; i++) offsets[++row] = base + part.offsets[i];
  }
  const elements = parts.map((part) => part.elements);
  return { kind: parts[0].kind, length, offsets, elements: concat(elements, storage) };
}
