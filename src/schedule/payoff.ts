import { type Footprint, footprintOf } from '../columns/measure.ts';
import type { TaskRun } from './run-task.ts';
import { sourcesOf, type Task } from './task.ts';

/** What moving data costs the calling thread, in milliseconds. */
const PER_TASK = 0.2;
const PER_BYTE = 0.5e-6;
const PER_PRIMITIVE = 1e-4;
const PER_OBJECT = 2e-3;
/** A task goes to a worker only if it takes this many times longer than moving its data does. */
const MARGIN = 2;
/** Less than this tells more about starting a task than about its rows. */
const SHORTEST_SAMPLE_MILLIS = 0.3;

const boxedMillis = ({ primitives, objects }: Footprint): number => primitives * PER_PRIMITIVE + objects * PER_OBJECT;

/** Watches the tasks that run on the calling thread, to judge whether the rest would gain from workers. */
export class Payoff {
  /** How long a task takes, as far as is known. */
  taskMillis = 0;
  readonly #inputMillis: number;
  /** Undefined when a task reads files. */
  readonly #rows: number | undefined;
  #outputMillis = 0;
  #finished = 0;
  #finishedMillis = 0;
  #began = 0;

  constructor({ recipe }: Task) {
    const sources = sourcesOf(recipe);
    const input = footprintOf(sources.flatMap((source) => (source.kind === 'batches' ? source.batches : [])));
    this.#inputMillis = PER_TASK + input.privateBytes * PER_BYTE + boxedMillis(input);
    const rowsOf = (source: (typeof sources)[number]): number =>
      source.kind === 'file'
        ? NaN
        : source.kind === 'range'
          ? source.to - source.from
          : source.kind === 'stored'
            ? source.length
            : source.batches.reduce((n, { length }) => n + length, 0);
    this.#rows = sources.reduce((rows, source) => rows + rowsOf(source), 0) || undefined;
  }

  get pays(): boolean {
    return this.taskMillis > MARGIN * (this.#inputMillis + this.#outputMillis);
  }

  begin(): void {
    this.#began = performance.now();
  }

  /** Projects from a task that is part-way through. Once one has finished, only a longer one is news. */
  observe({ context, output }: TaskRun): void {
    const elapsed = performance.now() - this.#began;
    if (this.#finished > 0) this.taskMillis = Math.max(this.taskMillis, elapsed);
    if (this.#finished > 0 || elapsed < SHORTEST_SAMPLE_MILLIS) return;
    const scale = Math.max(1, (this.#rows ?? 0) / Math.max(1, context.rowsRead));
    // States that JavaScript builds come out only at the end, so until then expect the worst: one for every row.
    const buildsStates = [...context.methods].some(
      ([step, methods]) => step.kind === 'combine' && methods.some(({ engine }) => engine === 'javascript'),
    );
    this.taskMillis = elapsed * scale;
    this.#outputMillis = scale * (buildsStates ? context.rowsRead * PER_OBJECT : boxedMillis(output));
  }

  end({ output }: TaskRun): void {
    this.#finishedMillis += performance.now() - this.#began;
    this.taskMillis = this.#finishedMillis / ++this.#finished;
    this.#outputMillis = boxedMillis(output);
  }
}
