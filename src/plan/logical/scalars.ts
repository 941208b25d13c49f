import {
  type Call,
  type Input,
  partsOf,
  replaceCalls,
  replaceInputs,
  type Scalar,
} from '../../jit/expression/scalar.ts';
import { changed } from './build.ts';
import type { LogicalPlan } from './nodes.ts';

export const callsUser = (scalar: Scalar): boolean => partsOf(scalar).some(({ kind }) => kind === 'apply');

/** Where a column of the input numbered `side` is found instead. */
export type Relocation = (position: number, side: number, part: Input) => Pick<Input, 'path' | 'required'>;

/** A scalar that reads each column from where `locate` says. Its types, and its names in errors, stay. */
export function relocated<S extends Scalar>(scalar: S, locate: Relocation, side = 0): S {
  return replaceInputs(scalar, (part) => {
    const { path, required } = locate(part.path[0] as number, side, part);
    const moved = { ...part, path: part.path.length > 1 ? path.concat(part.path.slice(1)) : path };
    return required ? { ...moved, required } : moved;
  }) as S;
}

/**
 * The node with all its scalars relocated. `locate` meets each input's columns in the order in which the node computes
 * with them, so a rule that keeps that order also keeps which of two errors comes first.
 */
export function withColumnsRelocated(plan: LogicalPlan, locate: Relocation): LogicalPlan {
  return withScalars(plan, (scalar, side) => relocated(scalar, locate, side));
}

/** The node with `change` made to each call in it, innermost first: itself, if that changes none. */
export function withCallsReplaced(plan: LogicalPlan, change: (call: Call) => Scalar): LogicalPlan {
  let differs = false;
  const replaced = (scalar: Scalar): Scalar => {
    const result = replaceCalls(scalar, change);
    differs ||= result !== scalar;
    return result;
  };
  let result = withScalars(plan, replaced);
  if (result.kind === 'join' && result.condition)
    result = changed(result, { condition: { ...result.condition, test: replaced(result.condition.test) } });
  return differs ? result : plan;
}

/** The node with `change` made to each scalar that reads its inputs. Where it holds an Input, that must stay one. */
export function withScalars(plan: LogicalPlan, change: (scalar: Scalar, side: number) => Scalar): LogicalPlan {
  const one = <S extends Scalar>(scalar: S, side = 0): S => change(scalar, side) as S;
  const all = <S extends Scalar>(scalars: readonly S[], side = 0): S[] => scalars.map((scalar) => one(scalar, side));
  const operands = <Call extends { readonly operands: readonly Scalar[] }>(call: Call): Call => ({
    ...call,
    operands: all(call.operands),
  });
  switch (plan.kind) {
    case 'scan':
      return plan;
    case 'project':
    case 'limit':
    case 'sample':
      return changed(plan, { columns: all(plan.columns) });
    case 'filter':
      return changed(plan, { columns: all(plan.columns), condition: one(plan.condition) });
    case 'sort':
    case 'topK':
      return changed(plan, { keys: all(plan.keys), columns: all(plan.columns) });
    case 'aggregate':
      return changed(plan, { keys: all(plan.keys), aggregates: plan.aggregates.map(operands) });
    case 'window': {
      const [keys, columns, order] = [all(plan.arrangement.keys), all(plan.columns), all(plan.arrangement.order)];
      const arrangement = { ...plan.arrangement, keys, order };
      return changed(plan, { arrangement, columns, windows: plan.windows.map(operands) });
    }
    case 'explode':
      return changed(plan, { columns: all(plan.columns), list: one(plan.list) });
    case 'expand':
      return changed(plan, { rows: plan.rows.map((row) => all(row)) });
    case 'union':
    case 'crossJoin':
      return changed(plan, { columns: plan.columns.map(all) });
    case 'join': {
      const [keys, columns] = [plan.keys.map(all), plan.columns.map(all)];
      const condition = plan.condition && { ...plan.condition, operands: plan.condition.operands.map(all) };
      return changed(plan, { keys, columns, condition });
    }
    case 'map':
      return changed(plan, { value: one(plan.value) });
    case 'flatMap':
      return changed(plan, { element: one(plan.element) });
    case 'mapGroups':
      return changed(plan, {
        pairs: plan.pairs.map(({ key, value }, side) => ({ key: one(key, side), value: one(value, side) })),
      });
    case 'reduceGroups':
      return changed(plan, { key: one(plan.key), value: one(plan.value) });
  }
}

/** For each input, the scalars that give a node's first columns, if it computes them from that input's row by row. */
export function columnsBySide(plan: LogicalPlan): readonly (readonly Scalar[])[] {
  if (plan.kind === 'join' || plan.kind === 'crossJoin') return plan.columns;
  return 'columns' in plan && plan.kind !== 'union' ? [plan.columns] : [];
}

/** Of `columnsBySide`, the one at a position among the node's columns, and which input it reads. */
export function definitionAt(plan: LogicalPlan, position: number): readonly [side: number, Scalar | undefined] {
  const [left = [], right = []] = columnsBySide(plan);
  return position < left.length ? [0, left[position]] : [1, right[position - left.length]];
}

/** The input, and the position in it, of a column that a node hands on unchanged. */
export function originOf(plan: LogicalPlan, position: number): readonly [side: number, position: number] | undefined {
  const [side, column] = definitionAt(plan, position);
  return column?.kind === 'input' && column.path.length === 1 ? [side, column.path[0] as number] : undefined;
}
