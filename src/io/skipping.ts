// Leaves out the splits in which no row can meet a condition.
import { type Bounds, boundsOfConstant } from '../columns/bounds.ts';
import { isTemporalType } from '../columns/data-types.ts';
import { rowsMeeting } from '../functions/scalar/bounds.ts';
import type { ScanDemand } from '../plan/logical/nodes.ts';
import type { Partition } from './source/partitions.ts';
import type { Split, Table } from './table.ts';

/** The bounds of a column whose value comes from the name of a folder. */
export function folderBounds({ constants }: Split, name: string): Bounds | undefined {
  const constant = constants?.get(name);
  if (!constant) return undefined;
  const { type, value } = constant;
  return boundsOfConstant(value !== null && isTemporalType(type) ? new Date(value) : value);
}

/**
 * Every partition stays, with its size, even if nothing is left of it. Plans and the order of merging follow from
 * those, so skipping changes no bit of a result.
 */
export function narrowPartitions(
  table: Table,
  partitions: readonly Partition[],
  { columns, filter, nested }: ScanDemand,
): Partition[] {
  const roots = new Set(columns.map((name) => nested?.get(name)?.path[0] ?? name));
  const cut = table.cutDown?.([...roots]) ?? ((split: Split) => split);
  return partitions.map((partition) => {
    const splits: Split[] = [];
    const skipped = { splits: 0, rows: 0 };
    for (const split of partition.splits) {
      const boundsOf = (name: string): Bounds | undefined =>
        folderBounds(split, name) ?? table.boundsOf?.(split, name, nested?.get(name));
      const verdict = filter ? rowsMeeting(filter, boundsOf) : 'all';
      if (verdict !== 'none')
        splits.push(verdict === 'some' && table.boundsOf ? { ...cut(split), filter } : cut(split));
      else {
        skipped.splits++;
        skipped.rows += split.rows;
      }
    }
    const effort = splits.reduce((total, split) => total + (split.effort ?? 0), 0);
    return { ...partition, splits, skipped, nested, effort };
  });
}
