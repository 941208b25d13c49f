// Follows a column down a plan, to tell apart the columns that a join leaves with one name.

import type { PropertyChanges } from '../../columns/values/open-rows.ts';
import type { Input, Scalar } from '../../jit/expression/scalar.ts';
import type { Aggregate, LogicalPlan } from '../logical/nodes.ts';
import { definitionAt } from '../logical/scalars.ts';
import type { Scope } from './scope.ts';

/** One column of one node. */
interface Place {
  readonly plan: LogicalPlan;
  readonly position: number;
}

/** The input that a node computes a column from, and how, if it does so row by row. A union's are its first input's. */
function definitionOf({ plan, position }: Place): readonly [side: number, Scalar | undefined] {
  if (plan.kind === 'aggregate') return [0, plan.keys[position]];
  return plan.kind === 'union' ? [0, plan.columns[0][position]] : definitionAt(plan, position);
}

/** The position in its input of the column that a scalar hands on, if it leaves the one called `name` as it is. */
function positionRead(scalar: Scalar | undefined, name: string): number | undefined {
  if (scalar?.kind === 'call' && scalar.operator === 'changeProperties') {
    const isChanged = (scalar.parameter as PropertyChanges).some((change) => change.includes(name));
    return isChanged ? undefined : positionRead(scalar.operands[0], name);
  }
  if (scalar?.kind !== 'input') return undefined;
  const [position, ...keys] = scalar.path;
  return keys.length === 0 || (keys.length === 1 && keys[0] === name) ? (position as number) : undefined;
}

/**
 * A column of a scope, and then the same column in each node below that hands it on unchanged, under the same name.
 * Where it is a property of an open column, that one stands for it.
 */
function lineageOf(scope: Scope, position: number, name = scope.fields[position].name): Place[] {
  const places: Place[] = 'inputs' in scope ? [{ plan: scope as LogicalPlan, position }] : [];
  for (const place of places) {
    const [side, scalar] = definitionOf(place);
    const [plan, at] = [place.plan.inputs[side], positionRead(scalar, name)];
    if (at === undefined) break;
    const isRead = (scalar as Input).path?.length > 1;
    const { open, name: own } = plan.fields[at];
    const isOpen = own === 'value' && (open || plan.form === 'value');
    if (isRead ? isOpen : own === place.plan.fields[place.position].name) places.push({ plan, position: at });
  }
  return places;
}

/** The aggregation that made a column, and which of its aggregates that is. */
export function aggregateBehind(scope: Scope, position: number): readonly [Aggregate, number] | undefined {
  const { plan, position: at = 0 } = lineageOf(scope, position).at(-1) ?? {};
  return plan?.kind === 'aggregate' ? [plan, at - (plan.fields.length - plan.aggregates.length)] : undefined;
}

/** The latest alias of the Dataset that a column comes from, or that the property `name` of an open one does. */
export function qualifierOf(scope: Scope, position: number, name?: string): string | undefined {
  for (const { plan } of lineageOf(scope, position, name)) if (plan.kind === 'project' && plan.alias) return plan.alias;
  return undefined;
}

/**
 * Those of `positions` that hand on a column of `dataset`. Where it is joined to something made from it, both sides
 * do, and the side that is the Dataset itself is meant.
 */
export function comingFrom(dataset: LogicalPlan, scope: Scope, positions: readonly number[], name?: string): number[] {
  const found = positions.flatMap((position) => {
    const plans = lineageOf(scope, position, name).map(({ plan }) => plan);
    const depth = plans.indexOf(dataset);
    return depth < 0 ? [] : [{ position, isSide: plans[depth - 1]?.inputs.length === 2 }];
  });
  const sides = found.filter(({ isSide }) => isSide);
  return (sides.length > 0 ? sides : found).map(({ position }) => position);
}
