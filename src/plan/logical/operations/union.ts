import { FoldsparError } from '../../../base/errors.ts';
import { ANYTHING } from '../../../columns/data-types.ts';
import { unify, widen } from '../../../functions/typing.ts';
import { literal, type Scalar } from '../../../jit/expression/scalar.ts';
import {
  columnAt,
  columnNamed,
  columnsOf,
  isOpen,
  namesOf,
  openPositions,
  positionOf,
  type TypedField,
} from '../../expression/scope.ts';
import { node, project } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';
import { split } from './elements.ts';
import type { Sides } from './join.ts';
import { withKnownColumns } from './open.ts';

/** An open column is of the first of these kinds that either side's is. */
const OPEN_KINDS = ['optional', 'objects', 'values'] as const;

/** One side's rows after the other's. Each side has a scalar for each of the names. */
function stacked(
  operation: string,
  inputs: Sides,
  names: readonly string[],
  scalars: readonly Scalar[][],
): LogicalPlan {
  const fields = names.map((name, i): TypedField => {
    const both = [scalars[0][i], scalars[1][i]];
    const kinds = both.map(({ type, open }) => open ?? (type === 'null' ? 'optional' : undefined));
    const isOpenColumn = both.some(({ open }) => open) && kinds.every(Boolean);
    const open = isOpenColumn ? OPEN_KINDS.find((kind) => kinds.includes(kind)) : undefined;
    return { name, ...unify(`${operation}: the column '${name}'`, both), open };
  });
  const columns = scalars.map((own) => own.map((scalar, i) => widen(scalar, fields[i])));
  const form = names.length > inputs[0].fields.length ? 'row' : inputs[0].form;
  return node({ kind: 'union', operation, inputs, form, fields, columns });
}

const hasOpenColumn = (side: LogicalPlan): boolean => openPositions(side).length > 0;

/** A side whose elements are unknown is taken to have the other's columns, if those are all known. */
function alike(operation: string, [left, right]: Sides): Sides {
  const like = (side: LogicalPlan, other: LogicalPlan): LogicalPlan => {
    const [{ form }, names] = [other, namesOf(other)];
    if (!hasOpenColumn(side) || hasOpenColumn(other) || form === 'value') return side;
    if (isOpen(side)) return split(operation, side, { form, fields: names.map((name) => ({ name, ...ANYTHING })) });
    const columns = names.map((name) => columnNamed(operation, side, name));
    return project(operation, side, names, columns);
  };
  return [like(left, right), like(right, left)];
}

export function unionByPosition(given: Sides): LogicalPlan {
  const operation = 'union';
  const shapes = given.map((side) => `${side.fields.length} ${openPositions(side)}`);
  // Properties have no positions.
  if (given.every(hasOpenColumn) && shapes[0] !== shapes[1]) return unionByName(given, false, operation);
  const sides = alike(operation, given);
  const [left, right] = sides.map(namesOf);
  if (left.length === right.length) return stacked(operation, sides, left, sides.map(columnsOf));
  throw new FoldsparError(
    'LENGTH_MISMATCH',
    `union: one side has ${left.length} columns, but the other has ${right.length}`,
  );
}

export function unionByName(given: Sides, allowMissing: boolean, operation = 'unionByName'): LogicalPlan {
  const namesIn = (both: Sides): string[] => [...new Set(both.flatMap(namesOf))];
  const staysOpen = given.every((side) => hasOpenColumn(side) || (allowMissing && !namesOf(side).includes('value')));
  const withBoth = (side: LogicalPlan) => withKnownColumns(operation, side, namesIn(given), !allowMissing);
  const sides: Sides = staysOpen ? [withBoth(given[0]), withBoth(given[1])] : alike(operation, given);
  const names = namesIn(sides);
  const scalars = sides.map((side) =>
    names.map((name) =>
      allowMissing && !namesOf(side).includes(name)
        ? literal(null, 'null')
        : columnAt(side, positionOf(operation, side, name)),
    ),
  );
  return stacked(operation, sides, names, scalars);
}
