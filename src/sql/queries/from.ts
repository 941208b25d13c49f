import { FoldsparError } from '../../base/errors.ts';
import { constantOf, scalarCall } from '../../plan/expression/calls.ts';
import type { Expression } from '../../plan/expression/expression.ts';
import { openPositions } from '../../plan/expression/scope.ts';
import type { LogicalPlan } from '../../plan/logical/nodes.ts';
import { crossJoined, joinedOn, type Sides } from '../../plan/logical/operations/join.ts';
import { withKnownColumns } from '../../plan/logical/operations/open.ts';
import { everyColumn, selected } from '../../plan/logical/operations/select.ts';
import { applyOperator } from '../expressions/operators.ts';
import { Resolver } from '../expressions/resolver.ts';
import {
  columnsIn,
  expectColumn,
  fitting,
  type NamedColumn,
  type Relation,
  referenceTo,
  relationOf,
} from '../names.ts';
import type { Surroundings } from '../statement.ts';
import type { From, FromStep, JoinStep, Name, Table, TableAlias } from '../syntax/tree.ts';
import { planBody } from './query.ts';
import { lateralView, pivot, unpivot } from './reshape.ts';
import { filteredBy, hasSubquery } from './subqueries.ts';
import { tableNamed, tableOfRange, withColumnNames } from './tables.ts';

export function planFrom(around: Surroundings, { first, steps }: From): Relation {
  const { statement } = around;
  return steps.reduce(
    (relation, step) => {
      const next = statement.source.locating(step.at, () => planStep(around, relation, step));
      for (const field of next.plan.fields) statement.addReference(step.at, field);
      return next;
    },
    planTable(around, first),
  );
}

function planStep(around: Surroundings, relation: Relation, step: FromStep): Relation {
  if (step.kind === 'join') {
    const [left, right] = [relation, planTable(around, step.other)].map((side) => withKeysKnown(side, step.using));
    return join(around, left, right, step);
  }
  around.statement.addRelations(step.at, 1);
  if (step.kind === 'lateralView') return lateralView(around, relation, step);
  expectKnownColumns(step.kind.toUpperCase(), relation);
  const plan = step.kind === 'pivot' ? pivot(around, relation, step) : unpivot(around, relation, step);
  return under(around, plan, step.alias);
}

/** For a clause that acts on the columns that it does not name. */
function expectKnownColumns(clause: string, { plan }: Relation): void {
  if (openPositions(plan).length === 0) return;
  const problem = `${clause} needs columns that are known before the job runs: name them in a subquery`;
  throw new FoldsparError('INVALID_ARGUMENT', problem);
}

/** Where the columns are not known until the job runs, those that USING names have to be there. */
function withKeysKnown(side: Relation, using: JoinStep['using']): Relation {
  if (using === 'natural') expectKnownColumns('NATURAL', side);
  const names = typeof using === 'object' ? using.map(({ text }) => text) : [];
  const missing = names.filter((text) => fitting(side.columns, text, ({ name }) => name).length === 0);
  const plan = withKnownColumns('join', side.plan, missing);
  const added = relationOf(plan, side.columns[0]?.table).columns.slice(side.plan.fields.length);
  return { plan, columns: [...side.columns, ...added] };
}

function under({ statement }: Surroundings, plan: LogicalPlan, alias?: TableAlias, otherwise?: string): Relation {
  return relationOf(withColumnNames(statement.source, plan, alias), alias?.name.text ?? otherwise);
}

function planTable(around: Surroundings, table: Table): Relation {
  switch (table.kind) {
    case 'named': {
      // 'data/orders.csv.gz' goes by orders.
      const name = table.isPath ? table.name.replace(/^.*[\\/]/s, '').split('.')[0] : table.name;
      return under(around, tableNamed(around, table), table.alias, name);
    }
    case 'range':
      return under(around, tableOfRange(around, table), table.alias);
    case 'derived':
      return under(around, planBody(around, table.body), table.alias);
    case 'nested': {
      const inner = planFrom(around, table.from);
      return table.alias
        ? under(around, selected('select', inner.plan, columnsIn(inner).map(referenceTo)), table.alias)
        : inner;
    }
  }
}

function join(around: Surroundings, left: Relation, right: Relation, { at, how, on, using }: JoinStep): Relation {
  const sides: Sides = [left.plan, right.plan];
  const width = left.plan.fields.length;
  const moved = right.columns.map((column) => ({ ...column, position: column.position + width }));
  const pairs: Relation = { plan: crossJoined(sides), columns: [...left.columns, ...moved] };
  const resolver = new Resolver(around, pairs);
  const isLeftOnly = how === 'semi' || how === 'anti';
  const columns = isLeftOnly ? left.columns : pairs.columns;

  const [lefts, rights] = [columnsIn(left), columnsIn({ ...pairs, columns: moved })];
  const shared = (): Name[] =>
    lefts.flatMap(({ name: text }) => (fitting(rights, text, ({ name }) => name).length > 0 ? [{ at, text }] : []));
  const keys = (using === 'natural' ? shared() : (using ?? [])).map((name) =>
    [lefts, rights].map((side) => expectColumn(resolver.source, side, name)),
  );
  if (keys.length > 0) {
    const tests = keys.map((pair) => scalarCall('eq', pair.map(referenceTo)));
    return withKeysMerged(joinedOn(sides, applyOperator(resolver.types, 'AND', tests), how), columns, keys, how);
  }
  if (!on) return how === 'inner' ? pairs : { plan: joinedOn(sides, constantOf(true), how), columns };
  const condition = resolver.resolvePerRow(on, 'ON');
  if (how === 'inner' && hasSubquery(condition)) return { plan: filteredBy(pairs.plan, condition), columns };
  return { plan: joinedOn(sides, resolver.without(condition, `the ON of a ${how} join`, 'subquery'), how), columns };
}

/** After USING, each key comes first and once. Either side's own is still there, under the name of its table. */
function withKeysMerged(
  joined: LogicalPlan,
  columns: readonly NamedColumn[],
  keys: readonly (readonly NamedColumn[])[],
  how: JoinStep['how'],
): Relation {
  const own = keys.flat();
  const hidden = own.filter((column) => columns.includes(column)).map((column) => ({ ...column, isHidden: true }));
  const others = [...hidden, ...columns.filter((column) => !own.includes(column))];
  const merged = keys.map((pair, i) => {
    const { name, position } = pair[how === 'right' ? 1 : 0];
    return { name, position: how === 'full' ? joined.fields.length + i : position };
  });
  if (how !== 'full') return { plan: joined, columns: [...merged, ...others] };
  const either = keys.map(
    (pair): Expression => ({ kind: 'alias', name: pair[0].name, of: scalarCall('coalesce', pair.map(referenceTo)) }),
  );
  return { plan: selected('join', joined, [...everyColumn(joined), ...either]), columns: [...merged, ...others] };
}
