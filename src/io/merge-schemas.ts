import { describeValue, FoldsparError } from '../base/errors.ts';
import type { DataType, Field, Schema } from '../columns/schema.ts';
import { MAX_COLUMNS } from './table.ts';

const WIDENINGS: readonly (readonly [narrow: DataType, wide: DataType])[] = [
  ['integer', 'double'],
  ['integer', 'bigint'],
  ['date', 'timestamp'],
];

/** The type that holds the values of both without loss, if there is one. */
export function commonType(a: DataType, b: DataType): DataType | undefined {
  if (a === b || b === 'null') return a;
  if (a === 'null') return b;
  return WIDENINGS.find((pair) => pair.includes(a) && pair.includes(b))?.[1];
}

/** Names that differ: a blank one becomes `_c3` by its position, and a repeated one `price_2`. */
export function distinctNames(names: readonly string[], file: string): string[] {
  if (names.length > MAX_COLUMNS) {
    throw new FoldsparError('LIMIT_EXCEEDED', `${file} has more than the limit of ${MAX_COLUMNS} columns`);
  }
  const taken = new Set(names);
  const uses = new Map<string, number>();
  return names.map((name, i) => {
    let use = (uses.get(name) ?? 0) + 1;
    let result = name;
    if (name === '' || use > 1) {
      result = name === '' ? `_c${i}` : `${name}_${use}`;
      while (taken.has(result)) result = `${name || `_c${i}`}_${++use}`;
      taken.add(result);
    }
    uses.set(name, use);
    return result;
  });
}

export interface FileColumns {
  readonly file: string;
  readonly names: readonly string[];
}

/** Files that are read together must have the same columns, in any order. */
export function checkSameColumns(first: FileColumns, other: FileColumns): void {
  for (const [has, lacks] of [
    [first, other],
    [other, first],
  ]) {
    const present = new Set(lacks.names);
    const missing = has.names.find((name) => !present.has(name));
    if (missing === undefined) continue;
    throw new FoldsparError('TYPE_MISMATCH', `${lacks.file} lacks the column ${describeValue(missing)} of ${has.file}`);
  }
}

export function mergeSchemas(files: readonly { readonly file: string; readonly schema: Schema }[]): Schema {
  const merged = new Map<string, Field>(files[0].schema.map((field) => [field.name, field]));
  const first = { file: files[0].file, names: [...merged.keys()] };
  for (const { file, schema } of files.slice(1)) {
    checkSameColumns(first, { file, names: schema.map((field) => field.name) });
    for (const { name, type, nullable } of schema) {
      const known = merged.get(name) as Field;
      const common = commonType(known.type, type);
      if (!common) {
        const message = `${file}: the column ${describeValue(name)} is ${type}, but ${known.type} in the files before it`;
        throw new FoldsparError('TYPE_MISMATCH', message);
      }
      merged.set(name, { name, type: common, nullable: nullable || known.nullable });
    }
  }
  return [...merged.values()];
}

/** The types of these columns, which the schema is known to have. */
export function typesOf(schema: Schema, columns: readonly string[]): DataType[] {
  const types = new Map(schema.map((field) => [field.name, field.type]));
  return columns.map((name) => types.get(name) as DataType);
}

/** A column of 64-bit integers is one of numbers, unless it is among the `wide`. */
export function narrowedSchema(schema: Schema, wide: ReadonlySet<string>): Schema {
  return schema.map((field) =>
    field.type === 'bigint' && !wide.has(field.name) ? { ...field, type: 'integer' } : field,
  );
}
