// The steps around the folds of a Dataset aggregation. plan/aggregate-table.ts arranges them.
import { copyPlainParts } from '../base/copy.ts';
import {
  type Column,
  isFlat,
  numberColumn,
  pairColumn,
  recordColumn,
  tupleColumn,
  valueColumn,
  withValues,
} from '../columns/column.ts';
import { itemsOf, splitPairs, unboxNumbers } from '../columns/from-values.ts';
import { retain } from '../columns/select.ts';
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

/** Nulls in the same form as the column, which spares the grouping a change of index. */
function nullsLike(column: Column): Column {
  if (!isFlat(column)) return valueColumn(new Array(column.length).fill(null));
  return withValues(column, column.values, new Uint8Array(column.length));
}

export async function* expandLevels(input: Batches, { levels, operation }: LevelsStep): Batches {
  for await (const batch of input) {
    const { length } = batch;
    const [keys, states] = splitPairs(retain(batch), operation).map(itemsOf);
    for (const level of levels) {
      const rolled = keys.map((key, i) => (Math.floor(level / 2 ** (keys.length - 1 - i)) % 2 ? nullsLike(key) : key));
      // A user's merge may keep its second argument and change it later, so each level gets states of its own.
      const copies = states.map((state) =>
        state.kind === 'value' ? valueColumn(state.values.map(copyPlainParts)) : state,
      );
      yield pairColumn(
        tupleColumn([...rolled, numberColumn(new Float64Array(length).fill(level))], length),
        tupleColumn(copies, length),
      );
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
    }
  } finally {
    arena?.release();
  }
}
