import { callbackFailed } from '../base/errors.ts';
import type { Tuning } from '../base/tuning.ts';
import type { Column } from '../columns/column.ts';
import type { Shape } from '../columns/shape.ts';
import type { Closures } from '../jit/analyze/closure.ts';
import { Arena, type Budget } from '../kernels/memory/arena.ts';
import { StageTexts } from '../kernels/text/key-texts.ts';
import type { Step } from '../plan/physical/steps.ts';
import { Tally } from '../plan/shared-variables.ts';

/** A partition, a batch at a time. No batch is empty, and each is valid only until the next is asked for. */
export type Batches = AsyncIterable<Column>;

/** What a job decides once, so that every thread does the same. */
export interface Settings {
  readonly tuning: Tuning;
  /** Why everything runs as plain JavaScript. Absent when the kernels are on. */
  readonly noKernels?: string;
  /** Why nothing can be compiled, however many rows there are. */
  readonly noCompiling?: string;
  /** Whether there are enough rows to repay compiling. */
  readonly compiles: boolean;
}

/** All that choosing between a kernel and JavaScript depends on, beside the shape of the data. */
export interface Planning {
  readonly settings: Settings;
  readonly closures: Closures;
}

/** How a step runs. */
export interface Method {
  readonly engine: 'kernel' | 'javascript';
  /** Which kernels, or why there is none. */
  readonly detail: string;
}

export const kernel = (detail: string): Method => ({ engine: 'kernel', detail });
export const javascript = (detail: string): Method => ({ engine: 'javascript', detail });

export const TOO_FEW_ROWS = 'there are too few rows to repay compiling';

/** What `explain` expects of a step. No method means that it only moves data, and no shape that it cannot be known. */
export interface Prediction {
  readonly method?: Method;
  readonly shape: Shape | undefined;
}

/** What a `seek` step saw of one partition, as plain data. */
export interface Sighting {
  readonly partition: number;
  /** False if reading stopped early. */
  isComplete: boolean;
  /** For each column that is sought, the properties that held it. 0 is the element itself. */
  readonly properties: (string | 0)[][];
  /** An element, as errors show it. */
  example?: string;
}

/** What outlasts a task on its thread. Whoever makes one releases it when its stage is over. */
export class StageTables {
  /** What a task here has built for later ones: the table of a broadcast join, or the ranking of a `leaders` step. */
  readonly ofSteps = new Map<Step, { release(): void }>();
  readonly texts = new StageTexts();

  release(): void {
    for (const table of this.ofSteps.values()) table.release();
    this.ofSteps.clear();
    this.texts.release();
  }
}

/** Runs a `write` step. The entry points supply it, since io/ is above this layer. */
export type PartWriter = (work: unknown, input: Batches, task: TaskContext) => Batches;

/** What the tasks of one stage share on one thread. */
export interface StageContext extends Planning {
  readonly budget: Budget;
  /** How many groups each step last ended with, to size the next task's table. It never affects a result. */
  readonly groupCounts: Map<Step, number>;
  readonly tables: StageTables;
  readonly write?: PartWriter;
  /** For work that waits and cannot pause. Only the calling thread has one. */
  readonly signal?: AbortSignal;
  /** Throws once the job is cancelled. Returns a promise when the thread should yield. */
  pause(): Promise<void> | undefined;
}

/** Kernels gain from large batches, while JavaScript gains from arrays that die young. */
const MORSELS_PER_KERNEL_BATCH = 8;
/** Narrow rows come in longer batches, up to this many bytes for each row of a morsel. */
const BYTES_PER_MORSEL_ROW = 96;
const MORSELS_PER_LONG_BATCH = 32;
/**
 * The longest batch that a combine reads in place. Reading in place allows any length, but a batch with a new key in it
 * is copied after all.
 */
const MORSELS_IN_PLACE = 160;
const BATCHES_IN_BUDGET = 32;
/** Each step may widen every row into buffers of its own, so a long batch needs this much of the budget for a row. */
const BUDGET_PER_LONG_ROW = 1024;

/** One attempt at one task. */
export class TaskContext {
  readonly tally = new Tally();
  readonly methods = new Map<Step, Method[]>();
  readonly sightings = new Map<Step, Sighting[]>();
  rowsRead = 0;
  rowsSkipped = 0;
  /** How many groups the task's latest combine made. Infinity if it skipped combining because keys did not repeat. */
  groupsMade = 0;
  /** The size of the next batch from a source. A `limit` lowers it. */
  nextRows: number;
  /** How many groups a combine puts out at a time: more than a morsel, as a shuffle will cut each batch up. */
  groupsPerBatch: number;
  /**
   * Set while rows go to a shuffle without being combined. Long batches then pay, since the shuffle splits each one.
   */
  passesRowsOn = false;
  /** Set when the stage's merge takes this task's rows as they come, so that combining them first would be wasted. */
  feedsMerge = false;
  /** While a combine reads its batches in place, how many rows it folds in `sliceMillis`. Otherwise 0. */
  rowsInPlace = 0;
  #runsJavaScript = false;

  constructor(readonly stage: StageContext) {
    this.nextRows = stage.settings.tuning.morselRows;
    this.groupsPerBatch = MORSELS_PER_KERNEL_BATCH * this.nextRows;
  }

  get settings(): Settings {
    return this.stage.settings;
  }

  /** The size of a source's next batch, given the bytes of a row. Sizes grow, up to what suits the steps so far. */
  takeBatchRows(rowBytes = Infinity): number {
    const { nextRows } = this;
    const { morselRows } = this.settings.tuning;
    const fitting = this.passesRowsOn ? Infinity : Math.floor(BYTES_PER_MORSEL_ROW / (rowBytes + 1));
    const { limit } = this.stage.budget;
    const inPlace =
      Math.min(this.rowsInPlace, morselRows * MORSELS_IN_PLACE, limit / BATCHES_IN_BUDGET / rowBytes) || 0;
    const long = Math.max(inPlace, morselRows * Math.min(fitting, MORSELS_PER_LONG_BATCH));
    const affordable = Math.floor(Math.min(long, limit / BUDGET_PER_LONG_ROW));
    const most = this.#runsJavaScript ? morselRows : Math.max(morselRows * MORSELS_PER_KERNEL_BATCH, affordable);
    this.nextRows = Math.min(nextRows * (nextRows < morselRows ? 2 : MORSELS_PER_KERNEL_BATCH), most);
    return inPlace > 0 ? most : Math.min(nextRows, most);
  }

  /** The caller releases it. */
  newArena(): Arena {
    return new Arena(this.stage.budget);
  }

  /** Runs a synchronous section that calls users' functions, and does nothing else that can fail. */
  call<T>(operation: string, section: () => T): T {
    try {
      return this.tally.during(section);
    } catch (thrown) {
      throw callbackFailed(operation, thrown);
    }
  }

  note(step: Step, method: Method): void {
    this.#runsJavaScript ||= method.engine === 'javascript';
    this.methods.set(step, withMethod(this.methods.get(step) ?? [], method));
  }
}

export function withMethod(methods: Method[], method: Method): Method[] {
  const known = methods.some(({ engine, detail }) => engine === method.engine && detail === method.detail);
  return known ? methods : [...methods, method];
}
