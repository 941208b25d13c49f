import { allRows, type Buckets, bucketRows } from '../columns/buckets.ts';
import { type Column, type ListColumn, numberColumn, pairColumn } from '../columns/column.ts';
import { concat } from '../columns/concat.ts';
import { itemsOf, splitPairs } from '../columns/from-values.ts';
import { takeOr, validityOf } from '../columns/nulls.ts';
import { morsels, retain, take } from '../columns/select.ts';
import type { Join } from '../plan/nodes.ts';
import { Grouper } from './grouper.ts';
import { collectBatches } from './partition-steps.ts';
import type { Batches, TaskContext } from './task-context.ts';

/** One input's values, with its rows arranged by group. */
interface Side extends Buckets {
  readonly values: Column;
}

async function readSides(inputs: readonly Batches[], operation: string, task: TaskContext): Promise<[Column, Side[]]> {
  const arena = task.newArena();
  try {
    const grouper = new Grouper(arena, task.settings);
    const read = inputs.map(() => ({ ids: [numberColumn(new Int32Array(0))] as Column[], values: [] as Column[] }));
    for (const [side, input] of inputs.entries()) {
      for await (const batch of input) {
        const [keys, values] = splitPairs(batch, operation);
        read[side].ids.push(retain(grouper.assign(keys)));
        read[side].values.push(retain(values));
      }
    }
    const sides = read.map(({ ids, values }) => ({
      ...bucketRows((concat(ids) as { values: Int32Array }).values, grouper.count),
      values: concat(values),
    }));
    return [retain(grouper.keys(0, grouper.count)), sides];
  } finally {
    arena.release();
  }
}

/** See CogroupNode. Keys come in order of first appearance, and a join pairs each left value with the right ones. */
export async function* cogroup(inputs: readonly Batches[], operation: string, task: TaskContext, join?: Join): Batches {
  const [keys, sides] = await readSides(inputs, operation, task);
  const { morselRows } = task.settings.tuning;
  const { length } = keys;
  const listsOf = ({ offsets, rows, values }: Side): ListColumn => ({
    kind: 'list',
    length,
    offsets,
    elements: take(values, rows),
  });
  const batches = join
    ? joined(keys, sides[0], sides[1], join, morselRows)
    : morsels(pairColumn(keys, { kind: 'tuple', length, items: sides.map(listsOf) }), morselRows);
  for (const batch of batches) {
    await task.stage.pause();
    yield batch;
  }
}

function* joined(keys: Column, left: Side, right: Side, { how, semantics }: Join, most: number): Generator<Column> {
  const matchable = semantics === 'sql' ? validityOf(itemsOf(keys)) : undefined;
  const pick = ({ values }: Side, rows: Int32Array): Column => {
    if (semantics === 'rdd') return takeOr(values, rows, undefined);
    if (!('items' in values)) return takeOr(values, rows, null);
    return { ...values, length: rows.length, items: values.items.map((item) => takeOr(item, rows, null)) };
  };
  const [groups, lefts, rights] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  let filled = 0;
  const isFullAfter = (group: number, leftRow: number, rightRow: number): boolean => {
    groups[filled] = group;
    lefts[filled] = leftRow;
    rights[filled] = rightRow;
    return ++filled === most;
  };
  const flush = (): Column => {
    const rows = filled;
    filled = 0;
    const leftValues = pick(left, lefts.subarray(0, rows));
    const filters = how === 'semi' || how === 'anti';
    const values = filters ? leftValues : pairColumn(leftValues, pick(right, rights.subarray(0, rows)));
    return pairColumn(take(keys, groups.subarray(0, rows)), values);
  };
  for (let group = 0; group < keys.length; group++) {
    const [leftStart, leftEnd] = [left.offsets[group], left.offsets[group + 1]];
    const [rightStart, rightEnd] = [right.offsets[group], right.offsets[group + 1]];
    const matches = leftEnd > leftStart && rightEnd > rightStart && matchable?.[group] !== 0;
    const leftAlone = matches ? how === 'semi' : how === 'left' || how === 'full' || how === 'anti';
    const crosses = matches && how !== 'semi' && how !== 'anti';
    for (let l = leftStart; l < leftEnd; l++) {
      if (leftAlone && isFullAfter(group, left.rows[l], -1)) yield flush();
      for (let r = rightStart; crosses && r < rightEnd; r++)
        if (isFullAfter(group, left.rows[l], right.rows[r])) yield flush();
    }
    if (matches || (how !== 'right' && how !== 'full')) continue;
    for (let r = rightStart; r < rightEnd; r++) if (isFullAfter(group, -1, right.rows[r])) yield flush();
  }
  if (filled > 0) yield flush();
}

/** Every [left, right] pair, with the left elements in the outer loop. */
export async function* cartesian(left: Batches, right: Batches, task: TaskContext): Batches {
  const rights = concat(await collectBatches(right));
  const { morselRows } = task.settings.tuning;
  for await (const lefts of left) {
    const total = lefts.length * rights.length;
    for (let start = 0; start < total; start += morselRows) {
      const rows = allRows(Math.min(morselRows, total - start));
      const leftRows = rows.map((row) => Math.floor((start + row) / rights.length));
      await task.stage.pause();
      yield pairColumn(
        take(lefts, leftRows),
        take(
          rights,
          rows.map((row) => (start + row) % rights.length),
        ),
      );
    }
  }
}
