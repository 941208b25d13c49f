import { type Fold, leafFolds } from '../plan/folds.ts';
import type { FoldStep } from '../plan/steps.ts';
import { definitionOf } from './folds/builtins.ts';
import { accumulatorFor } from './folds/open.ts';
import type { Batches, TaskContext } from './task-context.ts';

/** The folds that copy nothing of a column which the kernels can read where it lies. */
const READ_IN_PLACE = ['sum', 'floatSum', 'count', 'min', 'max', 'mathMin', 'mathMax'];

function hasZero(fold: Fold): boolean {
  if (fold.kind === 'product') return true;
  const { kind } = definitionOf(fold).seed;
  return kind === 'zero' || kind === 'make';
}

export async function* foldAll(input: Batches, step: FoldStep, task: TaskContext): Batches {
  const arena = task.newArena();
  const copiesNothing = leafFolds(step.fold).every(
    (leaf) => leaf.kind === 'builtin' && READ_IN_PLACE.includes(leaf.name),
  );
  try {
    const accumulator = accumulatorFor(step, task, arena);
    let hasState = hasZero(step.fold);
    for await (const batch of input) {
      accumulator.add(batch, { ids: undefined, count: 1 });
      // Any other step that computes has noted its method by now.
      task.readsInPlace = copiesNothing && task.methods.size === 1;
      hasState = true;
    }
    if (hasState) yield accumulator.states(0, 1);
  } finally {
    arena.release();
  }
}
