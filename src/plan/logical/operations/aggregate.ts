import { FoldsparError } from '../../../base/errors.ts';
import type { Typing } from '../../../columns/data-types.ts';
import { typeCall } from '../../../functions/scalar/registry.ts';
import { call, input, literal, type Scalar, typingOf } from '../../../jit/expression/scalar.ts';
import {
  type BoundAggregate,
  bind,
  bindAggregate,
  type Interceptor,
  intern,
  isSame,
} from '../../expression/binding.ts';
import { aggregateCall } from '../../expression/calls.ts';
import type { Aggregate, ColumnReference, Expression } from '../../expression/expression.ts';
import { columnAt, columnsOf, nameIn, namesOf, positionOf, positionsFor, type Scope } from '../../expression/scope.ts';
import { node, project } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';
import { levelsOfSets } from './levels.ts';
import { withKnownColumns } from './open.ts';
import { bindWithWindows } from './window.ts';

export interface Grouping {
  readonly operation: string;
  readonly parent: LogicalPlan;
  readonly keys: readonly Expression[];
  /** The grouping ids of a rollup or cube. */
  readonly levels?: readonly number[];
  /** What aggregates can refer to, if that is only the parent's first columns. */
  readonly scope?: Scope;
}

const GROUPING_ID: Typing = { type: 'integer', nullable: false };

/** A row per group. `names` are those of the keys, and then those of the aggregates. */
export function groups(
  { operation, parent, levels }: Omit<Grouping, 'keys'>,
  names: readonly string[],
  keys: readonly Scalar[],
  aggregates: readonly BoundAggregate[],
): LogicalPlan {
  const fields = [
    ...keys.map((key, i) => ({ name: names[i], ...typingOf(key), nullable: key.nullable || !!levels })),
    ...(levels ? [{ name: 'grouping id', ...GROUPING_ID }] : []),
    ...aggregates.map((aggregate, i) => ({ name: names[keys.length + i], ...typingOf(aggregate) })),
  ];
  return node({ kind: 'aggregate', operation, inputs: [parent], form: 'row', fields, keys, levels, aggregates });
}

const unaliased = (expression: Expression): Expression =>
  expression.kind === 'alias' ? unaliased(expression.of) : expression;

/** The keys, and then expressions over aggregates and keys. */
export function aggregated(grouping: Grouping, expressions: readonly Expression[], form?: Scope['form']): LogicalPlan {
  const { operation, parent, levels, scope = parent } = grouping;
  const keys = grouping.keys.map((key) => bind(operation, parent, key));
  const written: Aggregate[] = [];
  const aggregates: BoundAggregate[] = [];
  const keyAt = (position: number): Scalar => {
    const key = keys[position];
    return input([position], { ...key, nullable: key.nullable || !!levels }, grouping.keys[position].name);
  };
  /** Whether a reference is to the name that a key was given, or to the column that it is, however that is spelt. */
  const refersTo = (reference: ColumnReference, key: Expression): boolean => {
    const isBareName =
      (reference.position ?? reference.within ?? reference.qualifier ?? reference.dataset) === undefined;
    if (key.kind !== 'column' && reference.name === key.name && isBareName) return true;
    const own = unaliased(key);
    if (own.kind !== 'column') return false;
    const [wanted, found] = [reference, own].map((each) => positionsFor(parent, each));
    return wanted.length === 1 && wanted[0] === found[0];
  };
  const keyPosition = (expression: Expression): number =>
    grouping.keys.findIndex(
      (key) => (expression.kind === 'column' && refersTo(expression, key)) || isSame(unaliased(key), expression),
    );
  const refuse = (problem: string): never => {
    throw new FoldsparError('INVALID_ARGUMENT', `${operation}: ${problem}`);
  };
  const intercept: Interceptor = (expression) => {
    const { kind, name } = expression;
    if (kind === 'aggregate') {
      const position = intern(written, expression);
      aggregates[position] ??= bindAggregate(operation, scope, expression);
      return input([keys.length + (levels ? 1 : 0) + position], aggregates[position], name);
    }
    if (levels && (kind === 'grouping' || kind === 'groupingId')) {
      const id = input([keys.length], GROUPING_ID, name);
      const positions = expression.operands.map(keyPosition);
      if (kind === 'grouping' && positions[0] >= 0)
        return call('bit', GROUPING_ID, [id], keys.length - 1 - positions[0]);
      const listsAll = positions.length === 0 || isSame(positions, grouping.keys.map(keyPosition));
      if (kind !== 'groupingId' || !listsAll) refuse(`${name} does not match the grouping columns`);
      // Higher bits tell repeated grouping sets apart.
      const ids = 2 ** keys.length;
      return levels.every((level) => level < ids) ? id : typeCall(name, 'mod', [id, literal(ids, 'integer')]);
    }
    // A constant stays one beside a key that equals it, which a subtotal would make null.
    if (kind === 'literal') return undefined;
    if (keyPosition(expression) >= 0) return keyAt(keyPosition(expression));
    if (kind === 'alias' || kind === 'call') return undefined;
    bind(operation, scope, expression);
    return refuse(`${name} is neither a grouping column nor inside an aggregate`);
  };
  const results = bindWithWindows(operation, scope, expressions, intercept);
  const namesIn = (listed: readonly Expression[]): string[] =>
    [...grouping.keys, ...listed].map((each) => nameIn(parent, each));
  const { input: rows, scalars } = results.over(groups(grouping, namesIn(written), keys, aggregates));
  return project(operation, rows, namesIn(expressions), [...keys.map((_, i) => keyAt(i)), ...scalars], form);
}

export function distinctRows(operation: string, parent: LogicalPlan): LogicalPlan {
  const names = namesOf(parent);
  const unique =
    names.length > 0
      ? groups({ operation, parent }, names, columnsOf(parent), [])
      : groups({ operation, parent }, ['0'], [literal(0, 'integer')], []);
  return project(operation, unique, names, columnsOf(parent), parent.form);
}

/** The first row for each combination of values in the named columns. */
export function firstOfEach(operation: string, given: LogicalPlan, keyNames: readonly string[]): LogicalPlan {
  const parent = withKnownColumns(operation, given, keyNames);
  const names = namesOf(parent);
  const keyed = [...new Set(keyNames.map((name) => positionOf(operation, parent, name)))];
  const others = [...names.keys()].filter((position) => !keyed.includes(position));
  const firsts = others.map((position) =>
    aggregateCall('first', [{ kind: 'column', name: names[position], position }]),
  );
  const order = [...keyed, ...others];
  const unique = groups(
    { operation, parent },
    order.map((position) => names[position]),
    keyed.map((position) => columnAt(parent, position)),
    firsts.map((first) => bindAggregate(operation, parent, first)),
  );
  const columns = parent.fields.map((field, position) => input([order.indexOf(position)], field, field.name));
  return project(operation, unique, names, columns, parent.form);
}

/** Groups by each of the sets. Their columns that are not among `listed` become keys too, after those. */
export function groupingBySets(
  operation: string,
  parent: LogicalPlan,
  sets: readonly (readonly Expression[])[],
  listed: readonly Expression[],
): Grouping {
  const keys = [...listed];
  const positionOfKey = (key: Expression): number => {
    const position = keys.findIndex((other) => isSame(unaliased(other), unaliased(key)));
    return position < 0 ? keys.push(key) - 1 : position;
  };
  const positions = sets.map((set) => set.map(positionOfKey));
  return { operation, parent, keys, levels: levelsOfSets(operation, keys.length, positions) };
}
