// The steps around the folds of a Dataset aggregation. plan/aggregate-table.ts arranges them.
import { copyPlainParts } from '../base/copy.ts';
import { allRows } from '../columns/buckets.ts';
import { type Column, numberColumn, pairColumn, recordColumn, tupleColumn, valueColumn } from '../columns/column.ts';
import { itemsOf, splitPairs, unboxNumbers } from '../columns/from-values.ts';
import { takeOr } from '../columns/nulls.ts';
import { take } from '../columns/select.ts';
import { toValues } from '../columns/to-values.ts';
import type { FinishStep, LevelsStep, PickStep } from '../plan/steps.ts';
import type { CustomCall } from '../plan/table-aggregate.ts';
import { finishBuiltin } from './folds/finishers.ts';
import type { Batches, TaskContext } from './task-context.ts';

export async function* pickInputs(input: Batches, { keys }: PickStep): Batches {
  for await (const batch of input) {
    const items = itemsOf(batch);
    yield keys.length > 0
      ? pairColumn(
          tupleColumn(
            keys.map((index) => items[index]),
            batch.length,
          ),
          batch,
        )
      : batch;
  }
}

/** Each row's levels come out together, so the order does not depend on where batches end. */
export async function* expandLevels(input: Batches, { levels, operation }: LevelsStep, task: TaskContext): Batches {
  const rowsAtOnce = Math.ceil(task.settings.tuning.morselRows / levels.length);
  for await (const batch of input) {
    const [keys, states] = splitPairs(batch, operation).map(itemsOf);
    for (let start = 0; start < batch.length; start += rowsAtOnce) {
      const length = Math.min(rowsAtOnce, batch.length - start) * levels.length;
      const rows = allRows(length).map((i) => start + Math.floor(i / levels.length));
      const ids = Float64Array.from(rows, (_, i) => levels[i % levels.length]);
      const rolled = keys.map((key, position) => {
        const bit = 2 ** (keys.length - 1 - position);
        return takeOr(
          key,
          rows.map((row, i) => (Math.floor(ids[i] / bit) % 2 ? -1 : row)),
          null,
        );
      });
      // A user's merge may keep its second argument and change it later, so each level gets states of its own.
      const copies = states
        .map((state) => take(state, rows))
        .map((state) => (state.kind === 'value' ? valueColumn(state.values.map(copyPlainParts)) : state));
      yield pairColumn(tupleColumn([...rolled, numberColumn(ids)], length), tupleColumn(copies, length));
      await task.stage.pause();
    }
  }
}

export async function* finishAggregates(input: Batches, step: FinishStep, task: TaskContext): Batches {
  const finishCustom = (states: Column, { finish }: CustomCall): Column => {
    const values = toValues(states) as never[];
    return unboxNumbers(valueColumn(task.call(step.operation, () => values.map((state) => finish(state) ?? null))));
  };
  const arena = task.settings.noKernels ? undefined : task.newArena();
  try {
    for await (const batch of input) {
      const [keys, states] = step.keys > 0 ? splitPairs(batch, step.operation).map(itemsOf) : [[], itemsOf(batch)];
      const results = step.calls.map((call, i) => {
        const own = step.states[i].map((index) => states[index]);
        return call.name === 'custom' ? finishCustom(own[0], call) : finishBuiltin(own, call, arena);
      });
      const level = step.keys > 0 ? keys.slice(step.keys) : [numberColumn(new Int32Array(batch.length))];
      const items = [...keys.slice(0, step.keys), ...results, ...level].slice(0, step.names.length);
      yield recordColumn(step.names, items, batch.length);
      arena?.release();
    }
  } finally {
    arena?.release();
  }
}
