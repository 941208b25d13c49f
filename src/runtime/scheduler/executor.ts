import type { Closures } from '../../jit/analyze/closure.ts';
import type { TaskRun } from '../task/run-task.ts';
import type { Program, Task, TaskResult } from '../task/task.ts';

/** Where a task ran. */
export type Place = 'calling thread' | 'worker thread' | 'cluster';

/** The tasks of one stage, for an executor to place. */
export interface StageWork {
  readonly program: Program;
  readonly closures: Closures;
  readonly count: number;
  /** Aborted, with the error to reject with as its reason, when the job is cancelled. */
  readonly signal: AbortSignal;
  task(index: number): Task;
  /** False while the calling thread has yet to check the program's functions on real rows: see `CopyCheck`. */
  isReadyToSend(): boolean;
  /** Runs a task on the calling thread and records its result. `watch` is called between morsels. */
  runHere(index: number, watch?: (run: TaskRun) => void): Promise<TaskRun>;
  /** Records the result of a task that ran elsewhere. `commit` adds its share to the accumulators. */
  finish(index: number, result: TaskResult, place: Place, commit: () => void): void;
}

/** Decides where tasks run. That never affects a result. */
export interface Executor {
  /** Resolves once every task has been recorded exactly once, and rejects with the first error. */
  run(work: StageWork): Promise<void>;
  /** Says that jobs are about to parse so many bytes of text, or do as much work, so that it can get ready. */
  expect?(bytes: number): void;
  /** Where a stage of this many tasks would run, and why, for `explain`. */
  describe(program: Program, closures: Closures, tasks: number): string;
  stop(): Promise<void>;
}
