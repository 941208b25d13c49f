import { platform } from '#platform';
import { FoldsparError } from '../../base/errors.ts';
import { footprintOf } from '../../columns/measure.ts';
import { spillFolderOf } from '../../exec/spill/memory.ts';
import type { Closures } from '../../jit/analyze/closure.ts';
import { mayMutateArguments } from '../../jit/analyze/mutation.ts';
import type { StageWork } from '../scheduler/executor.ts';
import { memoryFor } from '../scheduler/job-memory.ts';
import { isNotSerializable } from '../serialize/not-serializable.ts';
import { type Destination, type SerializedProgram, serializeProgram } from '../serialize/serialize-program.ts';
import { type Program, sourcesOf } from '../task/task.ts';
import { CostEstimate } from './cost-estimate.ts';
import { WorkerPool } from './pool.ts';
import type { Assignment, Outcome, PoolWorker } from './pool-worker.ts';

/** Attempts at a task whose worker dies. */
const MAX_ATTEMPTS = 3;
/**
 * A worker has to start, compile its code and warm it up, which slows the calling thread too. It takes about this many
 * times `parallelMillis` of work to repay that. They start only once their share of the work ahead, and of the
 * pool's `missedMillis`, comes to that much.
 */
const START_COST = 60;
/** The same, for a worker that has started and has yet to run a task. */
const WARM_UP_COST = 20;
/** A worker that shares memory is given this many tasks at a time, or, if they are short, up to the most. */
const TASKS_AHEAD = 3;
const MAX_TASKS_AHEAD = 16;

/** The serialized program, or the reason why it stays on the calling thread. */
export function trySerialize(program: Program, closures: Closures, to?: Destination): SerializedProgram | string {
  spillFolderOf(program.settings.memory);
  try {
    return serializeProgram(program, closures, to);
  } catch (thrown) {
    if (isNotSerializable(thrown)) return (thrown as Error).message;
    throw thrown;
  }
}

/** Why workers must not be given copies of the objects in a stage's input, if it has any and they must not. */
function whyNotCopied(work: StageWork): string | undefined {
  // `foreach` is there for its effects, which on a worker would land on the copies.
  const changesInput = work.program.steps.some(
    (step) => step.kind === 'map' && step.operation === 'foreach' && mayMutateArguments(step.fn),
  );
  if (!changesInput && !work.closures.mayCompareUnknown) return undefined;
  const sources = Array.from({ length: work.count }, (_, index) => sourcesOf(work.task(index).plan)).flat();
  const hasObjects = sources.some((source) => source.kind === 'batches' && footprintOf(source.batches).objects > 0);
  return hasObjects ? `a function may ${changesInput ? 'change' : 'compare'} the objects in the input` : undefined;
}

/**
 * One stage. The calling thread takes tasks from the front, and never waits for a worker to start. Workers are handed
 * tasks from the back, a few ahead, and the calling thread takes back those that they have not begun.
 */
export class ParallelStage {
  readonly #work: StageWork;
  readonly #pool = WorkerPool.shared;
  readonly #contextId: number;
  /**
   * Set when `parallelMillis` is 0. The calling thread then only waits, so that even the smallest test reaches workers.
   */
  readonly #forced: boolean;
  readonly #workerCount: number;
  readonly #estimate: CostEstimate;
  readonly #waiting: number[];
  /** Tasks whose data cannot be serialized. */
  readonly #forHere: number[] = [];
  /** Tasks that ended a worker. Only a worker may try them again, as here they could end the process. */
  readonly #forWorkers: number[] = [];
  readonly #assigned = new Map<number, Assignment>();
  readonly #attempts = new Map<number, number>();
  #program: SerializedProgram | string | undefined;
  /** Whether the program's functions have had any checks that they need on this thread. */
  #isChecked = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(work: StageWork, threads: number, contextId: number) {
    this.#work = work;
    this.#contextId = contextId;
    this.#forced = work.program.settings.tuning.parallelMillis === 0;
    this.#workerCount = this.#forced ? threads : threads - 1;
    this.#estimate = new CostEstimate(() => work.task(0));
    this.#waiting = Array.from({ length: work.count }, (_, index) => index);
  }

  async run(): Promise<void> {
    const began = performance.now();
    try {
      while (this.#waiting.length + this.#forHere.length + this.#forWorkers.length + this.#assigned.size > 0) {
        this.#offer();
        const index = this.#nextHere();
        await (index === undefined ? this.#nextEvent() : this.#runHere(index));
        this.#throwIfFailed();
      }
      if (!this.#pool.workers.some(({ isWarm }) => isWarm) && this.#estimate.favoursWorkers)
        this.#pool.missedMillis += performance.now() - began;
    } catch (thrown) {
      // A worker's failure that stopped a task here has been given that task's operation and partition on its way out.
      throw this.#failure && !this.#work.signal.aborted ? this.#failure.error : thrown;
    } finally {
      const { settings } = this.#work.program;
      for (const assignment of this.#assigned.values())
        assignment.abandon(() => settings.memory.spill && memoryFor(settings).clear());
      for (const worker of this.#pool.workers) if (typeof this.#program === 'object') worker.forget(this.#program);
    }
  }

  #throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  async #runHere(index: number): Promise<void> {
    this.#estimate.begin();
    const run = await this.#work.runHere(index, (running) => {
      this.#throwIfFailed();
      this.#estimate.observe(running);
      this.#offer();
    });
    this.#estimate.end(run);
    // Messages are read only when this thread yields, which it also does at the end of each slice.
    if (this.#program && this.#waiting.length > 0 && this.#pool.workers.some(({ isRunningOut }) => isRunningOut))
      await platform.yieldToEventLoop();
  }

  /** Idle workers do not keep the process alive, so a timer does while they are waited for. */
  async #nextEvent(): Promise<void> {
    const { signal } = this.#work;
    const alive = setInterval(() => {}, 2 ** 30);
    let wake = (): void => {};
    platform.stayAwake?.(true);
    await new Promise<void>((resolve) => {
      wake = () => resolve();
      this.#pool.listeners.add(wake);
      signal.addEventListener('abort', wake);
      if (this.#failure || signal.aborted) resolve();
    });
    platform.stayAwake?.(false);
    this.#pool.listeners.delete(wake);
    signal.removeEventListener('abort', wake);
    clearInterval(alive);
    signal.throwIfAborted();
  }

  #nextHere(): number | undefined {
    if (this.#forHere.length > 0) return this.#forHere.shift();
    if (this.#forced && this.#isChecked && typeof this.#program === 'object' && !this.#pool.whyNone) return undefined;
    if (this.#waiting.length > 0) return this.#waiting.shift();
    for (const index of [...this.#assigned.keys()].sort((a, b) => a - b)) {
      if (this.#attempts.has(index) || !this.#assigned.get(index)?.tryWithdraw()) continue;
      this.#assigned.delete(index);
      return index;
    }
    return undefined;
  }

  #isWorthSharing(): boolean {
    if (this.#forced || this.#waiting.length === 0 || !this.#estimate.favoursWorkers) return this.#forced;
    const { parallelMillis } = this.#work.program.settings.tuning;
    if (this.#estimate.taskMillis * this.#waiting.length < parallelMillis) return false;
    const { workers, missedMillis } = this.#pool;
    if (workers.some(({ isWarm }) => isWarm) || this.#assigned.size > 0) return true;
    const tasksLater = this.#estimate.leavesWork ? this.#work.count : 0;
    const ahead = this.#estimate.warmTaskMillis * (this.#waiting.length + tasksLater);
    const shareOfWorkers = this.#workerCount / (this.#workerCount + 1);
    return (ahead + missedMillis) * shareOfWorkers >= (workers.length > 0 ? WARM_UP_COST : START_COST) * parallelMillis;
  }

  #offer(): void {
    const queue = this.#forWorkers.length > 0 ? this.#forWorkers : this.#isWorthSharing() ? this.#waiting : undefined;
    if (!queue || queue.length === 0) return;
    if (!this.#isChecked) {
      // The checks are worth making only for a program that can be sent, and one that fails changes that.
      this.#program ??= whyNotCopied(this.#work) ?? trySerialize(this.#work.program, this.#work.closures);
      if (typeof this.#program === 'string' || !this.#work.isReadyToSend()) return;
      if (!this.#work.closures.readsVariables) this.#program = trySerialize(this.#work.program, this.#work.closures);
      this.#isChecked = true;
    }
    if (typeof this.#program !== 'object') return;
    this.#pool.grow(Math.min(this.#workerCount, this.#work.count), this.#contextId);
    if (this.#pool.whyNone && queue === this.#forWorkers)
      this.#failure ??= { error: this.#workerFailed(queue[0], undefined) };
    const workers = this.#pool.usable.slice(0, this.#workerCount);
    const ahead = this.#tasksAhead();
    for (let load = 0; load < ahead && queue.length > (load < TASKS_AHEAD ? 0 : load); load++) {
      for (const worker of workers)
        if (worker.load <= load && queue.length > 0) this.#assign(worker, queue.pop() as number, this.#program);
    }
  }

  /**
   * How many tasks to queue on a worker. Short ones go in bulk: each task evicts the messaging code from the
   * processor's caches, so many messages at once cost little more than one does.
   */
  #tasksAhead(): number {
    if (!platform.canShareMemory) return 1;
    const { taskMillis, hasSmallOutput } = this.#estimate;
    const inSlice = hasSmallOutput ? this.#work.program.settings.tuning.sliceMillis / taskMillis : 0;
    return Math.min(TASKS_AHEAD + Math.floor(inSlice), MAX_TASKS_AHEAD);
  }

  #assign(worker: PoolWorker, index: number, program: SerializedProgram): void {
    try {
      this.#assigned.set(
        index,
        worker.assign(program, this.#work.task(index), (outcome) => this.#settle(index, outcome, program)),
      );
    } catch (thrown) {
      if (!isNotSerializable(thrown)) throw thrown;
      this.#keepHere(index);
    }
  }

  /** Data that cannot be serialized in one task most likely cannot in the others, so stop offering them. */
  #keepHere(index: number): void {
    this.#forHere.push(index, ...this.#waiting.splice(0));
    this.#forHere.sort((a, b) => a - b);
  }

  #settle(index: number, outcome: Outcome, program: SerializedProgram): void {
    this.#assigned.delete(index);
    if (outcome.kind === 'done') {
      const { result, tally } = outcome.response;
      try {
        this.#work.finish(index, result, 'worker thread', () => program.commit(tally));
      } catch (error) {
        // The task is recorded, so whatever `onProgress` threw is no reason to run it again.
        this.#failure ??= { error };
      }
    } else if (outcome.kind === 'lost') {
      const attempts = (this.#attempts.get(index) ?? 0) + Number(outcome.blamed);
      if (attempts > 0) this.#attempts.set(index, attempts);
      if (attempts >= MAX_ATTEMPTS) this.#failure ??= { error: this.#workerFailed(index, outcome.error) };
      (attempts > 0 ? this.#forWorkers : this.#forced ? this.#waiting : this.#forHere).push(index);
    } else if (
      isNotSerializable(outcome.error) ||
      (program.guessedStrict && (outcome.error as Error)?.cause instanceof TypeError)
    ) {
      this.#keepHere(index);
    } else this.#failure ??= outcome;
  }

  #workerFailed(index: number, cause: unknown): FoldsparError {
    const message = `${this.#work.program.operation}: a worker died each time it ran this task (partition ${index})`;
    return new FoldsparError('WORKER_FAILED', message, { cause });
  }
}
