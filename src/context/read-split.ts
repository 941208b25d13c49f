import type { Split } from '../io/index.ts';
import type { SplitReader } from '../schedule/run-task.ts';

/** File code loads when a task first needs it. */
export const readSplit: SplitReader = async function* (split, columns, context) {
  yield* (await import('../io/index.ts')).readSplit(split as Split, columns, context);
};
