import { FoldsparError } from '../../base/errors.ts';
import { hasColumns } from '../../base/values.ts';
import type { Typing } from '../data-types.ts';

/** A column of a row, or with `open` an element whose properties are the columns. */
export interface RowPart extends Pick<Typing, 'open'> {
  readonly name: string;
}

/** Makes a row of a value for each part. A property that is undefined keeps the place of a column that replaced it. */
export function rowMaker(parts: readonly RowPart[]): (values: readonly unknown[]) => Record<string, unknown> {
  return (values) => {
    const row = new Map<string, unknown>();
    const add = (name: string, value: unknown): void => {
      if (row.get(name) === undefined) row.set(name, value);
      else if (value !== undefined)
        throw new FoldsparError('INVALID_ARGUMENT', `several columns are named '${name}': rename one before the join`);
    };
    for (const [i, { name, open }] of parts.entries()) {
      const value = values[i];
      if (open && hasColumns(value)) for (const property of Object.keys(value)) add(property, value[property]);
      else if (!open || open === 'values' || value !== null) add(name, value);
    }
    return Object.fromEntries(Array.from(row, ([name, value]) => [name, value ?? null]));
  };
}

/** Gives each of the rows, as null, the properties that only others have. */
export function completeRows(rows: readonly object[]): void {
  const names = new Set<string>();
  for (const row of rows) for (const name of Object.keys(row)) names.add(name);
  const absent = { value: null, writable: true, enumerable: true, configurable: true };
  for (const row of rows)
    for (const name of names) if (!Object.hasOwn(row, name)) Object.defineProperty(row, name, absent);
}

/** What becomes of some properties: another name, none (null), or only their place (true). */
export type PropertyChanges = readonly (readonly [name: string, change: string | null | true])[];

/** A copy of an element with those changes, or the element itself if it has none of the properties. */
export function withChanges(element: unknown, changes: PropertyChanges): unknown {
  if (!hasColumns(element) || !changes.some(([name]) => Object.hasOwn(element, name))) return element;
  const entries = Object.entries(element).flatMap(([name, value]) => {
    const [, change] = changes.find(([changed]) => changed === name) ?? [name, name];
    return change === null ? [] : [change === true ? [name, undefined] : [change, value]];
  });
  return Object.fromEntries(entries);
}
