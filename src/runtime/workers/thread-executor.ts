import type { Closures } from '../../jit/analyze/closure.ts';
import type { Executor, StageWork } from '../scheduler/executor.ts';
import type { Program } from '../task/task.ts';
import { ParallelStage, trySerialize } from './parallel-stage.ts';
import { WorkerPool } from './pool.ts';

/** A worker is started ahead of need for each so many bytes of text beyond the first. Others start when a stage finds a use for them. */
const BYTES_PER_EARLY_WORKER = 26 << 20;
const MOST_EARLY_WORKERS = 7;

let lastContextId = 0;

/** Runs tasks on the calling thread, and shares them with the pool's workers when that pays. */
export class ThreadExecutor implements Executor {
  readonly #threads: number;
  readonly #contextId = ++lastContextId;

  constructor(threads: number) {
    this.#threads = threads;
  }

  async run(work: StageWork): Promise<void> {
    if (this.#whyAlone(work.program, work.count) === undefined)
      return new ParallelStage(work, this.#threads, this.#contextId).run();
    for (let index = 0; index < work.count; index++) await work.runHere(index);
  }

  expect(bytes: number): void {
    const workers = Math.min(this.#threads - 1, Math.floor(bytes / BYTES_PER_EARLY_WORKER) - 1, MOST_EARLY_WORKERS);
    if (workers > 0) WorkerPool.shared.grow(workers, this.#contextId);
  }

  describe(program: Program, closures: Closures, tasks: number): string {
    const serialized = this.#threads > 1 && trySerialize(program, closures);
    const reason = typeof serialized === 'string' ? serialized : this.#whyAlone(program, tasks);
    if (reason === undefined) return `on up to ${this.#threads} threads, when that pays`;
    return `on the calling thread${reason && ` (${reason})`}`;
  }

  stop(): Promise<void> {
    return WorkerPool.shared.leave(this.#contextId);
  }

  #whyAlone({ settings }: Program, tasks: number): string | undefined {
    if (this.#threads === 1 || (tasks === 1 && settings.tuning.parallelMillis > 0)) return '';
    return WorkerPool.shared.whyNone;
  }
}
