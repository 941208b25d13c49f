import { FoldsparError } from '../../base/errors.ts';
import { didYouMean } from '../../base/spelling.ts';
import type { AnyFunction } from '../../base/values.ts';
import { ANYTHING, type Typing } from '../../columns/data-types.ts';
import type { RowPart } from '../../columns/values/open-rows.ts';
import { typeCall } from '../../functions/scalar/registry.ts';
import { ordinary } from '../../functions/typing.ts';
import { fieldReturned, fieldsRead } from '../../jit/analyze/fields-read.ts';
import { apply, call, type Input, input, literal, pack, type Scalar } from '../../jit/expression/scalar.ts';
import type { ColumnReference, Expression } from './expression.ts';
import { comingFrom, qualifierOf } from './lineage.ts';

export interface TypedField extends Typing {
  readonly name: string;
}

/** The columns that names refer to. A scalar that is bound to a scope reads them by position. */
export interface Scope {
  readonly fields: readonly TypedField[];
  /** What an element is: an object with a property per column, an array with an item per column, or the one column. */
  readonly form: 'row' | 'tuple' | 'value';
}

/** Elements of which nothing is known until they are computed. Any other name is looked up in each of them. */
export const OPEN_SCOPE: Scope = { form: 'value', fields: [{ name: 'value', ...ANYTHING, open: 'values' }] };

export const isOpen = ({ form, fields }: Scope): boolean => form === 'value' && fields[0].type === 'any';

export const namesOf = ({ fields }: Scope): string[] => fields.map(({ name }) => name);

/**
 * The positions of the open columns. Adding a column to unknown elements, or joining them, leaves them in a column
 * named `value` beside the others. Their properties count as columns of the row, and are found as the job runs.
 */
export function openPositions(scope: Scope): number[] {
  if (isOpen(scope)) return [0];
  return scope.fields.flatMap(({ name, open }, position) => (open && name === 'value' ? [position] : []));
}

/** The parts that make up a row of this scope. */
export function rowPartsOf(scope: Scope): RowPart[] {
  const open = openPositions(scope);
  return scope.fields.map((field, i) => ({ name: field.name, open: open.includes(i) ? field.open : undefined }));
}

export function columnAt(scope: Scope, position: number): Input {
  const field = scope.fields[position];
  return input([position], isOpen(scope) ? { ...field, open: 'values' } : field, field.name);
}

export function columnsOf(scope: Scope): Input[] {
  return scope.fields.map((_, position) => columnAt(scope, position));
}

/** Names as an error lists them. */
export const listed = (names: readonly string[]): string =>
  `${names.slice(0, 20).join(', ')}${names.length > 20 ? ', …' : ''}` || 'none';

export function positionOf(operation: string, scope: Scope, name: string): number {
  const names = namesOf(scope);
  const position = names.indexOf(name);
  if (position !== names.lastIndexOf(name)) {
    const advice = 'rename them with toDF, or pick one by its Dataset, with col or alias';
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: several columns are named '${name}': ${advice}`);
  }
  if (position >= 0) return position;
  const hint = didYouMean(name, names);
  const advice = isOpen(scope) ? ' Name the columns with toDF, or with a schema as the last argument of map.' : '';
  throw new FoldsparError(
    'UNKNOWN_COLUMN',
    `${operation}: there is no column '${name}'.${hint} Columns: ${listed(names)}.${advice}`,
  );
}

/** `a.b` as the column `b` under the alias `a`, if the scope has that alias and no column with the whole name. */
function qualified(scope: Scope, name: string): ColumnReference | undefined {
  if (!name.includes('.') || namesOf(scope).includes(name)) return undefined;
  const qualifier = scope.fields
    .map((_, position) => qualifierOf(scope, position))
    .find((alias) => alias !== undefined && name.startsWith(`${alias}.`));
  return qualifier ? { kind: 'column', name: name.slice(qualifier.length + 1), qualifier } : undefined;
}

/** Those of `positions` that come from where a reference says. With `property`, they are open columns that may hold it. */
function comingAsSaid(
  scope: Scope,
  { qualifier, dataset }: ColumnReference,
  positions: number[],
  property?: string,
): number[] {
  if (dataset) return comingFrom(dataset, scope, positions, property);
  return qualifier ? positions.filter((position) => qualifierOf(scope, position, property) === qualifier) : positions;
}

/** The positions of the columns that a reference fits, by its name and by where they come from. `*` fits any name. */
export function positionsFor(scope: Scope, given: ColumnReference): number[] {
  if (given.position !== undefined) return [given.position];
  if (given.within) return [];
  const reference = (!given.qualifier && qualified(scope, given.name)) || given;
  const { name } = reference;
  const named = scope.fields.flatMap((field, position) => (name === '*' || field.name === name ? [position] : []));
  return comingAsSaid(scope, reference, named);
}

/** The fields that lead into the column at `position`. */
interface Path {
  readonly position: number;
  readonly keys: readonly string[];
}

/** A name as a path into a column, unless it is a column's own. Columns and fields may have dots in their names too. */
function pathOf(scope: Scope, reference: ColumnReference): Path | undefined {
  if (!reference.name.includes('.') || positionsFor(scope, reference).length > 0) return undefined;
  const parts = reference.name.split('.');
  const open = openPositions(scope);
  for (let count = parts.length - 1; count > 0; count--) {
    const [position, rival] = positionsFor(scope, { ...reference, name: parts.slice(0, count).join('.') });
    if (position === undefined || rival !== undefined || open.includes(position)) continue;
    const column = scope.fields[position];
    if (['struct', 'array', 'any'].includes(column.type)) return { position, keys: keysIn(column, parts.slice(count)) };
  }
  return undefined;
}

function keysIn(whole: Typing | undefined, parts: readonly string[]): string[] {
  for (let count = parts.length; count > 0; count--) {
    const key = parts.slice(0, count).join('.');
    const field = whole?.fields?.find(({ name }) => name === key);
    if (field || count === 1) return [key, ...keysIn(field, parts.slice(count))];
  }
  return [];
}

function along(scope: Scope, { position, keys }: Path, name: string): Scalar {
  const step = (whole: Scalar, key: string, i: number): Scalar =>
    typeCall(i === keys.length - 1 ? name : `${whole.name}.${key}`, 'getField', [whole, literal(key, 'string')]);
  return keys.reduce(step, columnAt(scope, position));
}

/** The one column that a reference stands for. */
export function columnFor(operation: string, scope: Scope, reference: ColumnReference): Scalar {
  const { name, position, within, qualifier, dataset } = reference;
  if (position !== undefined) return columnAt(scope, position);
  if (within) return lookedUp(scope, within, name);
  if (!qualifier && (!dataset || dataset === scope)) return columnNamed(operation, scope, name);
  const open = openPositions(scope);
  const positions = positionsFor(scope, reference).filter((each) => !open.includes(each));
  if (positions.length === 1) return columnAt(scope, positions[0]);
  if (positions.length === 0) {
    const path = pathOf(scope, reference);
    if (path) return along(scope, path, name);
    const holders = comingAsSaid(scope, reference, open, name);
    if (holders.length > 0) return lookedUp(scope, holders, name);
  }
  const wanted = qualifier ? `'${qualifier}.${name}'` : `'${name}' from the Dataset whose col was called`;
  if (positions.length > 1) {
    const advice = "give each side its own alias, and refer to the column as 'alias.name'";
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: several columns are ${wanted}: ${advice}`);
  }
  const names = namesOf(scope).map((each, at) => [qualifierOf(scope, at) ?? [], each].flat().join('.'));
  throw new FoldsparError('UNKNOWN_COLUMN', `${operation}: there is no column ${wanted}. Columns: ${listed(names)}.`);
}

/** The name of the column that an expression makes. A reference loses its qualifier, and a path all but its end. */
export function nameIn(scope: Scope, expression: Expression): string {
  const { kind, name } = expression;
  const path = kind === 'column' && pathOf(scope, expression);
  if (path) return path.keys[path.keys.length - 1];
  if (kind === 'alias' || !name.includes('.')) return name;
  const unqualified = (text: string, written: string): string =>
    text.replaceAll(written, () => qualified(scope, written)?.name ?? written);
  return namesReferredTo(expression).reduce(unqualified, name);
}

function namesReferredTo(expression: Expression): string[] {
  if (expression.kind === 'column') return expression.position === undefined ? [expression.name] : [];
  if (expression.kind === 'window') {
    const { call, spec } = expression;
    return [call, ...spec.partitionBy, ...spec.orderBy].flatMap(namesReferredTo);
  }
  return ('of' in expression ? [expression.of] : 'operands' in expression ? expression.operands : []).flatMap(
    namesReferredTo,
  );
}

export function columnNamed(operation: string, scope: Scope, name: string): Scalar {
  const path = pathOf(scope, { kind: 'column', name });
  if (path) return along(scope, path, name);
  const reference = qualified(scope, name);
  if (reference) return columnFor(operation, scope, reference);
  const open = openPositions(scope);
  const isKnown = scope.fields.some((field, position) => field.name === name && !open.includes(position));
  if (isKnown || open.length === 0) return columnAt(scope, positionOf(operation, scope, name));
  return lookedUp(scope, open, name);
}

/** A property of the open columns. Their own name stands for the elements, unless those have a property of that name. */
function lookedUp(scope: Scope, open: readonly number[], name: string): Scalar {
  const key = name === scope.fields[open[0]].name ? { names: [name], position: 0 } : name;
  const parts = open.map((position) => input([position, key], ANYTHING, name));
  if (parts.length === 1) return { ...parts[0], required: true } as Input;
  return { ...call('coalesce', ANYTHING, parts), name };
}

/** The whole element, as a user is given it. A row is cut down to the properties in `read`, if they are all columns. */
export function elementOf(operation: string, scope: Scope, read?: readonly string[]): Scalar {
  if (scope.form === 'value') return ordinary(columnAt(scope, 0));
  if (scope.form === 'tuple') return pack(columnsOf(scope).map(ordinary));
  const all = namesOf(scope);
  const open = openPositions(scope);
  const known = all.filter((_, position) => !open.includes(position));
  const isCut = read?.every((name) => known.includes(name));
  if (open.length > 0 && !isCut)
    return call('openRow', { type: 'struct', nullable: false }, columnsOf(scope).map(ordinary), rowPartsOf(scope));
  const names = isCut ? all.filter((name) => read?.includes(name)) : all;
  const columns = names.map((name) => ordinary(columnNamed(operation, scope, name)));
  return pack(columns, names);
}

/** A user's function of the element, which is given only the columns that it reads. */
export function applyToElement(operation: string, scope: Scope, fn: AnyFunction): Scalar {
  const field = scope.form === 'row' ? fieldReturned(fn) : undefined;
  if (field !== undefined && namesOf(scope).includes(field)) return ordinary(columnNamed(operation, scope, field));
  return apply(fn, elementOf(operation, scope, fieldsRead(fn)));
}
