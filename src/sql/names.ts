// What names stand for. They ignore case, unless several then fit and one of those fits exactly.

import { didYouMean } from '../base/spelling.ts';
import type { ColumnReference } from '../plan/expression/expression.ts';
import { listed, type Scope } from '../plan/expression/scope.ts';
import type { LogicalPlan } from '../plan/logical/nodes.ts';
import type { Source } from './source.ts';
import type { Name } from './syntax/tree.ts';

export interface NamedColumn {
  readonly name: string;
  readonly table?: string;
  readonly position: number;
  /** Set for a side's own key after USING, which only the name of its table reaches. */
  readonly isHidden?: boolean;
}

/** A plan, and the names that SQL has for its columns. The plan may have more of them. */
export interface Relation<Plan extends Scope = LogicalPlan> {
  readonly plan: Plan;
  readonly columns: readonly NamedColumn[];
}

export function relationOf(plan: LogicalPlan, table?: string): Relation {
  return { plan, columns: plan.fields.map(({ name }, position) => ({ name, table, position })) };
}

export function referenceTo({ name, position }: Pick<NamedColumn, 'name' | 'position'>): ColumnReference {
  return { kind: 'column', name, position };
}

export function referenceAt(plan: LogicalPlan, position: number): ColumnReference {
  return referenceTo({ name: plan.fields[position].name, position });
}

/** Those of the candidates that a name fits best. */
export function fitting<T>(candidates: readonly T[], wanted: string, nameOf: (each: T) => string | undefined): T[] {
  const exact = candidates.filter((each) => nameOf(each) === wanted);
  const lower = wanted.toLowerCase();
  return exact.length > 0 ? exact : candidates.filter((each) => nameOf(each)?.toLowerCase() === lower);
}

/** The columns that `*`, or `table.*`, stands for. */
export function columnsIn({ columns }: Relation<Scope>, table?: string): NamedColumn[] {
  return table === undefined
    ? columns.filter(({ isHidden }) => !isHidden)
    : fitting(columns, table, (each) => each.table);
}

const spelt = ({ table, name }: NamedColumn): string => (table === undefined ? name : `${table}.${name}`);

/** The column with a name, if there is one. Several are an error. */
export function findColumn(
  source: Source,
  columns: readonly NamedColumn[],
  { at, text }: Name,
): NamedColumn | undefined {
  const found = fitting(columns, text, ({ name }) => name);
  if (found.length <= 1) return found[0];
  throw source.error(at, `'${text}' is ambiguous: it could be ${found.slice(0, 5).map(spelt).join(' or ')}`);
}

export function expectColumn(source: Source, columns: readonly NamedColumn[], name: Name): NamedColumn {
  const column = findColumn(source, columns, name);
  if (column) return column;
  throw unknownColumn(
    source,
    name,
    columns.map((each) => each.name),
  );
}

export function unknownColumn(source: Source, { at, text }: Name, names: readonly string[]): Error {
  return source.error(at, unknown('column', text, names), 'UNKNOWN_COLUMN');
}

/** The words for a name that stands for nothing. */
export function unknown(noun: string, name: string, known: readonly string[]): string {
  const names = [...new Set(known)];

  return `there is no ${noun} '${name}'.${didYouMean(name, names)} The ${noun}s are: ${listed(names)}.`;
}
