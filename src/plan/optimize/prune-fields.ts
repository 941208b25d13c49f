import { fieldRead } from '../../functions/scalar/nested/structs.ts';
import { type Input, input, type Scalar, typingOf } from '../../jit/expression/scalar.ts';
import { intern } from '../expression/binding.ts';
import { columnAt, namesOf, type TypedField } from '../expression/scope.ts';
import { changed, project, withInputs } from '../logical/build.ts';
import type { LogicalPlan, Scan } from '../logical/nodes.ts';
import { columnsBySide, originOf, withScalars } from '../logical/scalars.ts';
import { replacedBy, rewrite, type Visit } from '../logical/walk.ts';

/** A field that is wanted as a column of its own: `path` leads to it from the column at `position`. */
interface Wanted {
  readonly position: number;
  readonly path: readonly string[];
  readonly field: TypedField;
}

/**
 * Has the scan of a file give each field that is read from a struct as a column, and hands that up to where it is read.
 * `pruneColumns` then leaves out the struct, unless something else needs it.
 */
export function pruneFields(root: LogicalPlan): LogicalPlan {
  // A demand is a list of positions in this one.
  const known: Wanted[] = [];
  return rewrite<readonly number[]>(root, [], (plan, asked) => {
    const { demands, finish } = supply(
      plan,
      asked.map((i) => known[i]),
    );
    return { demands: demands.map((wanted) => wanted.map((each) => intern(known, each))), finish };
  });
}

function comesFromFile(from: LogicalPlan, start: number): boolean {
  let [plan, position] = [from, start];
  for (let origin = originOf(plan, position); origin; origin = originOf(plan, position))
    [plan, position] = [plan.inputs[origin[0]], origin[1]];
  return plan.kind === 'scan' && plan.source.kind === 'file';
}

/** The column and the path that a scalar reads, if it only leads into structs. */
function fieldPathOf(scalar: Scalar): Pick<Wanted, 'position' | 'path'> | undefined {
  const [whole] = scalar.operands;
  const name = whole?.type === 'struct' ? fieldRead(scalar) : undefined;
  if (name === undefined) return undefined;
  if (whole.kind === 'input')
    return whole.path.length === 1 ? { position: whole.path[0] as number, path: [name] } : undefined;
  const outer = fieldPathOf(whole);
  return outer && { ...outer, path: [...outer.path, name] };
}

/** Gives a node with its own columns, and then the `wanted` ones. */
function supply(plan: LogicalPlan, wanted: readonly Wanted[]): Visit<readonly Wanted[], LogicalPlan> {
  if (plan.kind === 'scan') return replacedBy(wanted.length > 0 ? scanning(plan, wanted) : plan);
  const demands = plan.inputs.map((): Wanted[] => []);
  const ask = (side: number, each: Wanted): Input =>
    input([plan.inputs[side].fields.length + intern(demands[side], each)], each.field, each.field.name);
  const reading = (scalar: Scalar, side: number): Scalar => {
    const found = fieldPathOf(scalar);
    const below = plan.inputs[side];
    if (!found || !comesFromFile(below, found.position))
      return scalar.operands.length === 0
        ? scalar
        : { ...scalar, operands: scalar.operands.map((each) => reading(each, side)) };
    const name = [below.fields[found.position].name, ...found.path].join('.');
    return ask(side, { ...found, field: { name, ...typingOf(scalar) } });
  };
  const own = withScalars(plan, reading);
  const added = wanted.map((each) => {
    const [side, position] = originOf(plan, each.position) as readonly [number, number];
    return { side, field: each.field, column: ask(side, { ...each, position }) };
  });
  if (demands.every((asked) => asked.length === 0)) return { demands, finish: (inputs) => withInputs(plan, inputs) };
  return { demands, finish: (inputs) => handingOn(withInputs(own, inputs), added) };
}

interface Added {
  readonly side: number;
  readonly field: TypedField;
  readonly column: Input;
}

/** Each side's added columns follow its own, and a projection then moves them to the end. */
function handingOn(plan: LogicalPlan, added: readonly Added[]): LogicalPlan {
  if (added.length === 0) return plan;
  const sides = columnsBySide(plan);
  const columns = sides.map((own, side) => [
    ...own,
    ...added.filter((each) => each.side === side).map(({ column }) => column),
  ]);
  const ends = sides.map((_, side) => sides.slice(0, side + 1).flat().length);
  const all = [...plan.fields, ...added.map(({ field }) => field)];
  const rank = (i: number): number => (i < plan.fields.length ? i : ends[added[i - plan.fields.length].side] - 0.5);
  const order = [...all.keys()].sort((a, b) => rank(a) - rank(b));
  const parts = { fields: order.map((i) => all[i]), columns: sides.length > 1 ? columns : columns[0] };
  const wider = changed(plan, parts as Partial<LogicalPlan>);
  if (order.every((i, at) => i === at)) return wider;
  const picks = all.map((_, i) => columnAt(wider, order.indexOf(i)));
  return project(
    plan.operation,
    wider,
    all.map(({ name }) => name),
    picks,
  );
}

function scanning(plan: Scan, wanted: readonly Wanted[]): LogicalPlan {
  const names = namesOf(plan);
  const fields = [...plan.fields];
  const nested = new Map(
    wanted.map(({ position, path, field }) => {
      let name = [names[position], ...path].join('.');
      while (names.includes(name)) name += "'";
      names.push(name);
      fields.push({ ...field, name });
      return [name, { path: [names[position], ...path], type: field.type }];
    }),
  );
  const positions = [...plan.positions, ...wanted.map(({ position }) => plan.positions[position])];
  return changed(plan, { fields, positions, nested });
}
