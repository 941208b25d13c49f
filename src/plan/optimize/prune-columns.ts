import { columnAt } from '../expression/scope.ts';
import { changed, node, project, withInputs } from '../logical/build.ts';
import type { LogicalPlan } from '../logical/nodes.ts';
import { withColumnsRelocated } from '../logical/scalars.ts';
import { rewrite, type Visit } from '../logical/walk.ts';

/** Distinct positions among a node's columns. */
type Positions = readonly number[];

/** Leaves out each column, aggregate and window that the result does not depend on, down to the scans. */
export function pruneColumns(plan: LogicalPlan): LogicalPlan {
  return rewrite(plan, range(plan.fields.length), prune);
}

/** Gives a node with exactly the `needed` columns, in that order. */
function prune(plan: LogicalPlan, needed: Positions): Visit<Positions, LogicalPlan> {
  const kept = keptOf(plan, needed);
  const read = plan.inputs.map(() => new Map<number, number>());
  const pruned = withColumnsRelocated(keeping(plan, kept), (position, side) => {
    const places = read[side];
    if (!places.has(position)) places.set(position, places.size);
    return { path: [places.get(position) as number] };
  });
  return {
    demands: read.map((places) => [...places.keys()]),
    finish: (inputs) => picking(withInputs(pruned, inputs), kept, needed),
  };
}

const range = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** The closest to `needed` that a node can give. Some have columns that cannot go, or two parts in a fixed order. */
function keptOf(plan: LogicalPlan, needed: Positions): Positions {
  const before = (end: number): number[] => needed.filter((position) => position < end);
  const from = (start: number): number[] => needed.filter((position) => position >= start);
  switch (plan.kind) {
    case 'aggregate': {
      const keys = plan.fields.length - plan.aggregates.length;
      return range(keys).concat(from(keys));
    }
    case 'explode':
      return before(plan.columns.length).concat(plan.columns.length, plan.columns.length + 1);
    case 'window':
      return before(plan.columns.length).concat(from(plan.columns.length));
    case 'join':
    case 'crossJoin':
      return before(plan.columns[0].length).concat(from(plan.columns[0].length));
    // It picks rows by position, so their order must not depend on which columns are read.
    case 'sample':
      return orderFollowsColumns(plan) ? range(plan.fields.length) : needed;
    case 'map':
    case 'flatMap':
    case 'mapGroups':
    case 'reduceGroups':
      return range(plan.fields.length);
    default:
      return needed;
  }
}

/** Whether there is a window or an aggregate below, without which the rows could come in another order. */
function orderFollowsColumns(root: LogicalPlan): boolean {
  const below = new Set([root]);
  for (const { inputs } of below) for (const input of inputs) below.add(input);
  return [...below].some(({ kind }) => kind === 'window' || kind === 'aggregate');
}

/** The node with just the columns at `kept`. */
function keeping(plan: LogicalPlan, kept: Positions): LogicalPlan {
  /** What is kept of `items`, which stand for the columns from `start` on. */
  const of = <Item>(items: readonly Item[], start = 0): Item[] =>
    kept.filter((at) => at >= start && at < start + items.length).map((at) => items[at - start]);
  const fields = of(plan.fields);
  switch (plan.kind) {
    case 'scan':
      return changed(plan, { fields, positions: of(plan.positions) });
    case 'project':
    case 'filter':
    case 'limit':
    case 'sample':
    case 'sort':
    case 'topK':
    case 'explode':
      return changed(plan, { fields, columns: of(plan.columns) });
    case 'aggregate':
      return changed(plan, { fields, aggregates: of(plan.aggregates, plan.fields.length - plan.aggregates.length) });
    case 'window': {
      const { operation, inputs, form } = plan;
      const [columns, windows] = [of(plan.columns), of(plan.windows, plan.columns.length)];
      if (windows.length > 0) return changed(plan, { fields, columns, windows });
      return node({ kind: 'project', operation, inputs, form, fields, columns });
    }
    case 'expand':
      return changed(plan, { fields, rows: plan.rows.map((row) => of(row)) });
    case 'union':
      return changed(plan, { fields, columns: plan.columns.map((columns) => of(columns)) });
    case 'join':
    case 'crossJoin': {
      const [left, right] = plan.columns;
      return changed(plan, { fields, columns: [of(left), of(right, left.length)] });
    }
    case 'map':
    case 'flatMap':
    case 'mapGroups':
    case 'reduceGroups':
      return plan;
  }
}

/** The `needed` columns of a node that has those at `kept`. */
function picking(plan: LogicalPlan, kept: Positions, needed: Positions): LogicalPlan {
  if (kept.length === needed.length && kept.every((position, i) => position === needed[i])) return plan;
  const places = new Map(kept.map((position, i) => [position, i]));
  const columns = needed.map((position) => columnAt(plan, places.get(position) as number));
  const names = columns.map(({ name }) => name as string);
  return project(plan.operation, plan, names, columns);
}
