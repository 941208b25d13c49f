import { rowsWhere } from '../../columns/buckets.ts';
import {
  type Column,
  type FlatColumn,
  isFlat,
  type NumberColumn,
  type TupleColumn,
  valueColumn,
  withValues,
} from '../../columns/column.ts';
import { itemsOf } from '../../columns/from-values.ts';
import { validityOf } from '../../columns/nulls.ts';
import { retain, take } from '../../columns/select.ts';
import { toValues } from '../../columns/to-values.ts';
import { Compactor } from '../../kernels/compactor.ts';
import { builtin, type Fold, type FoldPart } from '../../plan/folds.ts';
import type { Accumulator, Groups } from '../accumulator.ts';
import { AdaptiveAccumulator } from './adaptive.ts';
import type { FoldScope } from './fast-fold.ts';

export function openAccumulator(fold: Fold, scope: FoldScope): Accumulator {
  if (fold.kind !== 'product') return new AdaptiveAccumulator(fold, scope);
  const parts = fold.parts.map((part) => new PartAccumulator(part, scope));
  return {
    add(input, groups) {
      const items = parts.length > 0 ? itemsOf(input) : [];
      for (const part of parts) part.add(items, input.length, groups);
    },
    states: (start, end) => ({
      kind: 'tuple',
      length: end - start,
      items: parts.map((part) => part.states(start, end)),
    }),
  };
}

/** Feeds one fold of a product its items, without the rows that are null if it skips those. */
class PartAccumulator {
  readonly #part: FoldPart;
  readonly #scope: FoldScope;
  readonly #inner: Accumulator;
  readonly #compactor: Compactor;
  /** Groups that were opened before any row was skipped, and so are not empty. */
  #filled = 0;
  /** Counts each group's rows from the first skipped row on. */
  #laterRows: Accumulator | undefined;

  constructor(part: FoldPart, scope: FoldScope) {
    this.#part = part;
    this.#scope = scope;
    this.#inner = openAccumulator(part.fold, scope);
    this.#compactor = new Compactor(scope.arena);
  }

  add(items: readonly Column[], length: number, groups: Groups): void {
    const { input, skipNulls, nullIfEmpty } = this.#part;
    let columns = [input].flat().map((index) => items[index]);
    let kept = { length, groups };
    const valid = skipNulls ? validityOf(columns) : undefined;
    if (valid) {
      if (nullIfEmpty) this.#laterRows ??= new AdaptiveAccumulator(builtin('count'), { ...this.#scope, note() {} });
      columns = this.#compact(groups.ids ? [groups.ids, ...columns] : columns, valid);
      const ids = groups.ids && (columns.shift() as NumberColumn);
      kept = { length: columns[0].length, groups: { ids, count: groups.count } };
    }
    if (kept.length === 0) return;
    const element =
      typeof input === 'number' ? columns[0] : ({ kind: 'tuple', length: kept.length, items: columns } as TupleColumn);
    this.#inner.add(element, kept.groups);
    if (this.#laterRows) this.#laterRows.add(element, kept.groups);
    else this.#filled = groups.count;
  }

  states(start: number, end: number): Column {
    const states = this.#inner.states(start, end);
    if (!this.#part.nullIfEmpty || end <= this.#filled) return states;
    const counts = this.#laterRows ? toValues(this.#laterRows.states(start, end)) : [];
    const valid = new Uint8Array(end - start).map((_, i) => Number(start + i < this.#filled || !!counts[i]));
    if (!valid.includes(0)) return states;
    if (isFlat(states)) return withValues(states, (retain(states) as FlatColumn).values, valid);
    return valueColumn(toValues(states).map((state, i) => (valid[i] ? state : null)));
  }

  #compact(columns: readonly Column[], valid: Uint8Array): Column[] {
    if (!this.#scope.task.settings.noKernels && columns.every(isFlat)) return this.#compactor.compact(columns, valid);
    const rows = rowsWhere(valid.length, (row) => valid[row]);
    return columns.map((column) => {
      const picked = take(column, rows);
      return isFlat(picked) ? withValues(picked, picked.values, undefined) : picked;
    });
  }
}
