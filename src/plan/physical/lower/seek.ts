import type { Naming } from '../../../jit/expression/scalar.ts';
import { intern } from '../../expression/binding.ts';
import type { LogicalPlan } from '../../logical/nodes.ts';
import { originOf, withColumnsRelocated } from '../../logical/scalars.ts';
import { narrow } from '../build.ts';
import type { View } from './view.ts';

/** A column that `operation` looks up in the elements that a node has at `position`. */
export interface Sought {
  readonly position: number;
  readonly key: string | Naming;
  readonly operation: string;
}

/**
 * Shares out what is sought of a node, and what the node itself looks up. A name is sought as far down as the elements
 * are handed on unchanged, so that it is no mistake if a filter leaves only rows that lack it.
 */
export function shareSought(plan: LogicalPlan, sought: readonly Sought[]): { own: Sought[]; inputs: Sought[][] } {
  const own: Sought[] = [];
  const inputs = plan.inputs.map((): Sought[] => []);
  for (const each of sought) {
    const origin = typeof each.key === 'string' && originOf(plan, each.position);
    if (origin) intern(inputs[origin[0]], { ...each, position: origin[1] });
    else own.push(each);
  }
  withColumnsRelocated(plan, (position, side, { path: [, key], required }) => {
    if (required && key !== undefined && typeof key !== 'number')
      intern(inputs[side], { position, key, operation: typeof key === 'string' ? plan.operation : 'toDF' });
    return { path: [position] };
  });
  return { own, inputs };
}

export function seeking(operation: string, view: View, own: readonly Sought[]): View {
  if (own.length === 0) return view;
  const sought = own.map(({ position, ...rest }) => ({ within: view.columns[position].path, ...rest }));
  return { ...view, node: narrow(view.node, { kind: 'seek', operation, sought, partitions: view.node.partitions }) };
}
