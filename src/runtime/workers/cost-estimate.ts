import { bytesOf, type Footprint, footprintOf } from '../../columns/measure.ts';
import type { TaskRun } from '../task/run-task.ts';
import { sourcesOf, type Task } from '../task/task.ts';

/** What serializing costs the calling thread, in milliseconds. */
const PER_TASK = 0.2;
const PER_BYTE = 1.5e-6;
const PER_PRIMITIVE = 1e-4;
const PER_OBJECT = 2e-3;
/** A task goes to a worker only if it takes this many times longer than moving its data does. */
const MARGIN = 2;
/** One batch may be slow by chance, through a collection or a compilation, so the quickest of several counts. */
const SAMPLES_NEEDED = 2;
/** A task of fewer rows than this is mostly overhead, which a worker would have too, unless it takes this long. */
const FEW_ROWS = 4096;
const LONG_MILLIS = 4;
/** A stage's first task may take this much longer than the others, as it runs code for the first time. */
const COLD_MILLIS = 16;
/** Code runs about this many times slower until the engine has optimised it. */
const COLD_SLOWDOWN = 3;
/** A lower bound on a kernel's milliseconds per row, used until the real speed has been measured. */
const PER_KERNEL_ROW = 1e-6;
/** A worker may be given many tasks at once if their results are no larger than this. */
const SMALL_OUTPUT_BYTES = 1 << 18;

const boxedMillis = ({ primitives, objects }: Footprint): number => primitives * PER_PRIMITIVE + objects * PER_OBJECT;

interface Input {
  /** What sending it costs. */
  readonly millis: number;
  /** Undefined when a task reads files that do not say. */
  readonly rows: number | undefined;
}

function inputOf({ plan }: Task): Input {
  const sources = sourcesOf(plan);
  const input = footprintOf(sources.flatMap((source) => (source.kind === 'batches' ? source.batches : [])));
  const rowsOf = (source: (typeof sources)[number]): number =>
    source.kind === 'file'
      ? (source.split.rows ?? NaN)
      : source.kind === 'range'
        ? source.to - source.from
        : source.kind === 'stored'
          ? source.length
          : source.batches.reduce((n, { length }) => n + length, 0);
  const rows = sources.reduce((total, source) => total + rowsOf(source), 0);
  return {
    millis: PER_TASK + input.privateBytes * PER_BYTE + boxedMillis(input),
    rows: Number.isNaN(rows) ? undefined : rows,
  };
}

/** Watches the tasks that run on the calling thread, to judge whether the rest would gain from workers. */
export class CostEstimate {
  /** How long a task takes, as far as is known. */
  taskMillis = 0;
  /** Whether the last task to finish put out little. */
  hasSmallOutput = false;
  /** Whether it passed its rows on uncombined, which leaves the next stage at least as much to do. */
  leavesWork = false;
  readonly #firstTask: () => Task;
  #measured: Input | undefined;
  #outputMillis = 0;
  #finished = 0;
  #finishedMillis = 0;
  #firstMillis = 0;
  #firstRows = 0;
  #began = 0;
  readonly #pace = { samples: 0, rows: 0, elapsed: 0, millisPerRow: Infinity };

  constructor(firstTask: () => Task) {
    this.#firstTask = firstTask;
  }

  /** Measured on first need, which a stage of tiny tasks never has. */
  get #input(): Input {
    this.#measured ??= inputOf(this.#firstTask());
    return this.#measured;
  }

  get favoursWorkers(): boolean {
    const { taskMillis } = this;
    if (taskMillis <= MARGIN * PER_TASK) return false;
    const { millis, rows = Infinity } = this.#input;
    const isLong = taskMillis > LONG_MILLIS + COLD_MILLIS / Math.max(1, this.#finished);
    return taskMillis > MARGIN * (millis + this.#outputMillis) && (rows >= FEW_ROWS || isLong);
  }

  /** As `taskMillis`, without what running code for the first time may have added to it. */
  get warmTaskMillis(): number {
    if (this.#finished === 0) return this.taskMillis / COLD_SLOWDOWN;
    const { samples, millisPerRow } = this.#pace;
    const paced = samples >= SAMPLES_NEEDED ? millisPerRow * this.#firstRows : this.#firstMillis;
    if (this.#finished === 1) return Math.max(Math.min(paced, this.#firstMillis), this.#firstMillis / COLD_SLOWDOWN);
    return (this.#finishedMillis - this.#firstMillis) / (this.#finished - 1);
  }

  begin(): void {
    this.#began = performance.now();
  }

  /** Extrapolates from the first task while it runs. Once a task has finished, its real time is used. */
  observe({ context, output }: TaskRun): void {
    const { rowsRead } = context;
    if (this.#finished > 0 || rowsRead === 0) return;
    const elapsed = performance.now() - this.#began;
    const pace = this.#pace;
    if (rowsRead > pace.rows) {
      pace.millisPerRow = Math.min(pace.millisPerRow, (elapsed - pace.elapsed) / (rowsRead - pace.rows));
      Object.assign(pace, { samples: pace.samples + 1, rows: rowsRead, elapsed });
    }
    if (elapsed < PER_TASK && rowsRead < FEW_ROWS) return;
    const rows = this.#input.rows ?? rowsRead;
    const isPaced = pace.samples >= SAMPLES_NEEDED;
    const inJavaScript = [...context.methods]
      .filter(([, methods]) => methods.some(({ engine }) => engine === 'javascript'))
      .map(([step]) => step.kind);
    const isAllKernels = context.methods.size > 0 && inJavaScript.length === 0;
    this.taskMillis = Math.max(elapsed, rows * (isPaced ? pace.millisPerRow : isAllKernels ? PER_KERNEL_ROW : 0));
    // A combine in JavaScript puts out nothing until its end. For it, and for any JavaScript whose speed is not yet
    // measured, assume the worst: an object to send back for every row.
    const showsOutput = isAllKernels || (isPaced && !inJavaScript.includes('combine'));
    this.#outputMillis = showsOutput ? (boxedMillis(output) * rows) / rowsRead : rows * PER_OBJECT;
  }

  end({ context, output }: TaskRun): void {
    // A task whose rows a filter ruled out says nothing of the others.
    if (context.rowsRead === 0 && context.rowsSkipped > 0) return;
    this.#finishedMillis += performance.now() - this.#began;
    if (this.#finished === 0) [this.#firstMillis, this.#firstRows] = [this.#finishedMillis, context.rowsRead];
    this.taskMillis = this.#finishedMillis / ++this.#finished;
    this.#outputMillis = boxedMillis(output);
    this.hasSmallOutput = bytesOf(output) <= SMALL_OUTPUT_BYTES;
    const wasCombined = context.feedsMerge || (context.groupsMade > 0 && context.groupsMade < Infinity);
    this.leavesWork = !this.hasSmallOutput && !wasCombined;
  }
}
