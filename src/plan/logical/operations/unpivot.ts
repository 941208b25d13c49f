import { FoldsparError } from '../../../base/errors.ts';
import { unify, widen } from '../../../functions/typing.ts';
import { inputsOf, literal } from '../../../jit/expression/scalar.ts';
import { bind } from '../../expression/binding.ts';
import type { Expression } from '../../expression/expression.ts';
import { nameIn } from '../../expression/scope.ts';
import { fieldsOf, node } from '../build.ts';
import type { LogicalPlan } from '../nodes.ts';
import { everyColumn } from './select.ts';

/** For each row and each of `values`, a row of the ids, that one's name and its value. By default they are all but the ids. */
export function unpivoted(
  parent: LogicalPlan,
  ids: readonly Expression[],
  values: readonly Expression[] | undefined,
  [nameColumn, valueColumn]: readonly string[],
): LogicalPlan {
  const operation = 'unpivot';
  const kept = ids.map((id) => bind(operation, parent, id));
  const used = kept.flatMap(inputsOf).map(({ path }) => path[0]);
  const listed = values ?? everyColumn(parent).filter((_, position) => !used.includes(position));
  if (listed.length === 0) throw new FoldsparError('INVALID_ARGUMENT', `${operation}: there is no column of values`);
  const scalars = listed.map((value) => bind(operation, parent, value));
  const typing = unify(`${operation}: the column '${valueColumn}'`, scalars);
  const fields = fieldsOf(
    ids.map((id) => nameIn(parent, id)),
    kept,
  ).concat({ name: nameColumn, type: 'string', nullable: false }, { name: valueColumn, ...typing });
  const rows = scalars.map((scalar, i) => [
    ...kept,
    literal(nameIn(parent, listed[i]), 'string'),
    widen(scalar, typing),
  ]);
  return node({ kind: 'expand', operation, inputs: [parent], form: 'row', fields, rows });
}
