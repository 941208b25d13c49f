import { invalidArgument } from '../base/checks.ts';
import { FoldsparError } from '../base/errors.ts';
import { input, literal, pack, type Scalar } from '../compile/expression.ts';
import * as build from '../plan/build.ts';
import { columnAt, columnsOf, isOpen, namesOf, positionOf, type TypedField } from '../plan/expression-scope.ts';
import { unify, widen } from '../plan/expression-types.ts';
import type { Join } from '../plan/nodes.ts';
import { chooseFrom, expectText } from './arguments.ts';
import { split } from './elements.ts';
import { compute, itemsOf, type Relation, tupleOf, type View } from './relation.ts';

type Sides = readonly [Relation, Relation];

/** One side's rows after the other's. Each side has a scalar for each of the names. */
function stacked(operation: string, sides: Sides, names: readonly string[], scalars: readonly Scalar[][]): Relation {
  const fields = names.map((name, i) => ({
    name,
    ...unify(`${operation}: the column '${name}'`, [scalars[0][i], scalars[1][i]]),
  }));
  return {
    form: sides[0].form,
    fields,
    read(needed, first) {
      const plans = sides.map((side, at) => {
        const tuple = pack(needed.map((position) => widen(scalars[at][position], fields[position].type)));
        return compute(operation, side, tuple, undefined, first);
      });
      return itemsOf(build.union(operation, plans), needed.length);
    },
  };
}

/** A side whose elements are unknown is taken to have the other's columns. */
function alike(operation: string, [left, right]: Sides): Sides {
  const like = (side: Relation, { form, fields }: Relation): Relation =>
    isOpen(side) && form !== 'value'
      ? split(operation, side, { form, fields: fields.map(({ name }) => ({ name, type: 'any', nullable: true })) })
      : side;
  return [like(left, right), like(right, left)];
}

export function unionByPosition(given: Sides): Relation {
  const sides = alike('union', given);
  const [left, right] = sides.map(namesOf);
  if (left.length === right.length) return stacked('union', sides, left, sides.map(columnsOf));
  throw new FoldsparError(
    'LENGTH_MISMATCH',
    `union: one side has ${left.length} columns, but the other has ${right.length}`,
  );
}

export function unionByName(given: Sides, allowMissing: boolean): Relation {
  const operation = 'unionByName';
  const sides = alike(operation, given);
  const names = [...new Set(sides.flatMap(namesOf))];
  const scalars = sides.map((side) =>
    names.map((name) =>
      allowMissing && !namesOf(side).includes(name)
        ? literal(null, 'null')
        : columnAt(side, positionOf(operation, side, name)),
    ),
  );
  const relation = stacked(operation, sides, names, scalars);
  return names.length > sides[0].fields.length ? { ...relation, form: 'row' } : relation;
}

const JOINS: Readonly<Record<string, Join['how']>> = {
  inner: 'inner',
  cross: 'inner',
  left: 'left',
  leftouter: 'left',
  right: 'right',
  rightouter: 'right',
  full: 'full',
  fullouter: 'full',
  outer: 'full',
  semi: 'semi',
  leftsemi: 'semi',
  anti: 'anti',
  leftanti: 'anti',
};

/** Where a joined column comes from: a position on the left (0) or on the right (1). */
type Origin = readonly [side: number, position: number];

/** `plan` is given a tuple of each side's needed columns, and returns where each side's tuple ends up. */
function sideBySide(
  sides: Sides,
  origins: readonly Origin[],
  plan: (tuples: readonly Scalar[]) => readonly [View['node'], (side: number) => number[]],
): Relation['read'] {
  return (needed) => {
    const positions: number[][] = [[], []];
    const places = needed.map((at) => [origins[at][0], positions[origins[at][0]].push(origins[at][1]) - 1]);
    const [node, pathOf] = plan(sides.map((side, at) => tupleOf(side, positions[at])));
    return { node, columns: places.map(([side, item]) => input([...pathOf(side), item])) };
  };
}

const originsOf = (sides: readonly Relation[]): Origin[] =>
  sides.flatMap(({ fields }, side) => fields.map((_, position): Origin => [side, position]));

export function crossJoined(sides: Sides): Relation {
  const read = sideBySide(sides, originsOf(sides), (tuples) => {
    const [left, right] = sides.map((side, at) => compute('crossJoin', side, tuples[at]));
    return [build.cartesian('crossJoin', left, right), (side) => [side]];
  });
  return { form: 'row', fields: sides.flatMap(({ fields }) => fields), read };
}

/** The keys come first and once, then the other columns of the left, then those of the right. */
export function joined(sides: Sides, on: string | readonly string[], spelling: string): Relation {
  const how = chooseFrom(
    'join',
    JOINS,
    expectText('join', spelling, 'a kind of join').toLowerCase().replaceAll('_', ''),
  );
  const names = [...new Set([on].flat())].map((name) =>
    expectText('join', name, 'the names of the columns to join on'),
  );
  if (names.length === 0) throw invalidArgument('join', 'at least one column to join on', on);
  const keyPositions = sides.map((side) => names.map((name) => positionOf('join', side, name)));
  const keyFields = names.map((name, i): TypedField => {
    const typings = sides.map(({ fields }, side) => fields[keyPositions[side][i]]);
    return { name, ...unify(`join: the column '${name}'`, typings) };
  });
  const keys = sides.map((side, at) =>
    pack(keyPositions[at].map((position, i) => widen(columnAt(side, position), keyFields[i].type))),
  );
  const leftOnly = how === 'semi' || how === 'anti';
  const origins = originsOf(leftOnly ? [sides[0]] : sides).filter(
    ([side, position]) => !keyPositions[side].includes(position),
  );
  const fields = origins.map(([side, position]) => {
    const field = sides[side].fields[position];
    return { ...field, nullable: field.nullable || how === 'full' || how === (side === 0 ? 'right' : 'left') };
  });
  const readOthers = sideBySide(sides, origins, (tuples) => {
    const pairs = sides.map((side, at) => compute('join', side, pack([keys[at], tuples[at]])));
    return [build.cogroup('join', pairs, { how, semantics: 'sql' }), (side) => (leftOnly ? [1] : [1, side])];
  });
  return {
    form: 'row',
    fields: [...keyFields, ...fields],
    read(needed) {
      const others = needed.filter((position) => position >= names.length);
      const { node, columns } = readOthers(others.map((position) => position - names.length));
      return { node, columns: needed.map((position) => columns[others.indexOf(position)] ?? input([0, position])) };
    },
  };
}
