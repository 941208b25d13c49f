// SQL text inside an expression. It is parsed at once, but means nothing until it meets a Dataset and a context.

import { FoldsparError } from '../../base/errors.ts';
import { SCALARS } from '../../functions/scalar/registry.ts';
import type { LogicalPlan } from '../logical/nodes.ts';
import { ownNames } from './calls.ts';
import type { Expression } from './expression.ts';
import { partsOfKind, withPartsRespelt } from './parts.ts';
import type { Scope } from './scope.ts';

/** What the names in SQL text can stand for, beside columns and built-in functions. */
export interface Catalog {
  /** In the order in which they are searched. */
  readonly tables: readonly ReadonlyMap<string, LogicalPlan>[];
  readonly values: ReadonlyMap<string, unknown>;
  /** By their names in lower case. */
  readonly functions: ReadonlyMap<string, (operands: readonly Expression[]) => Expression>;
  readonly timeZone: string;
}

export interface SqlText {
  readonly kind: 'sql';
  /** It stands in the names of the expressions around this one, until the real name is known. */
  readonly name: string;
  /** A star gives several expressions. */
  readonly resolve: (scope: Scope, catalog: Catalog) => Expression[];
}

/** `change(expression)`, which for SQL text has to wait until that is resolved. */
export function onceResolved(
  expression: Expression,
  suffix: string,
  change: (own: Expression) => Expression,
): Expression {
  if (expression.kind !== 'sql') return change(expression);
  const resolve: SqlText['resolve'] = (scope, catalog) =>
    resolveText(change(resolveOne(expression, scope, catalog)), scope, catalog);
  return { kind: 'sql', name: expression.name + suffix, resolve };
}

/** What an expression over the scope's columns stands for, with no SQL text left in it. */
export function resolveText(expression: Expression, scope: Scope, catalog: Catalog): Expression[] {
  if (expression.kind === 'sql') return expression.resolve(scope, catalog);
  if (partsOfKind(expression, 'sql').length === 0) return [expression];
  const resolved = withPartsRespelt(expression, (part) => resolveOne(part, scope, catalog));
  if (resolved.kind !== 'call' || !SCALARS[resolved.operator].namesOperands) return [resolved];
  return [{ ...resolved, parameter: ownNames(resolved.operands) }];
}

export function resolveOne(expression: Expression, scope: Scope, catalog: Catalog): Expression {
  const resolved = resolveText(expression, scope, catalog);
  if (resolved.length === 1) return resolved[0];
  throw new FoldsparError('INVALID_ARGUMENT', `${expression.name} stands for ${resolved.length} columns, and not one`);
}
