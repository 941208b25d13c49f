import { platform } from '#platform';
import { checkFunction, checkWholeNumber, invalidArgument } from '../base/checks.ts';
import { DEFAULT_TUNING, type Tuning } from '../base/tuning.ts';
import { Engine } from '../schedule/engine.ts';
import type { JobReport, Progress } from '../schedule/reports.ts';
import { ThreadExecutor } from '../schedule/thread-executor.ts';
import { readSplit } from './read-split.ts';

export interface ContextOptions {
  /** How many threads a job may use, the calling thread included. By default, one per core. */
  readonly threads?: number;
  /** `false` runs everything as plain JavaScript. */
  readonly kernels?: boolean;
  /** The most bytes that the cache may hold, and that a job may take of kernel memory on each thread. */
  readonly memoryLimit?: number;
  /** Called each time a task finishes. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called when an action ends, with what ran, how and where. */
  readonly onJob?: (report: JobReport) => void;
}

const DEFAULT_MEMORY_LIMIT = 2 ** 32;

export function engineFor(options: ContextOptions, tuning: Partial<Tuning>): Engine {
  const operation = 'createContext';
  if (typeof options !== 'object' || options === null)
    throw invalidArgument(operation, 'an object of options', options);
  const {
    threads = platform.cores,
    kernels = true,
    memoryLimit = DEFAULT_MEMORY_LIMIT,
    onProgress,
    onJob,
    ...rest
  } = options;
  for (const name of Object.keys(rest)) throw invalidArgument(operation, 'the name of an option', name);
  if (typeof kernels !== 'boolean') throw invalidArgument(operation, 'kernels to be true or false', kernels);
  if (typeof memoryLimit !== 'number' || !(memoryLimit > 0))
    throw invalidArgument(operation, 'memoryLimit to be a number of bytes', memoryLimit);
  return new Engine({
    tuning: { ...DEFAULT_TUNING, ...tuning },
    kernels,
    memoryLimit,
    executor: new ThreadExecutor(checkWholeNumber(operation, 'threads', threads, 1)),
    readSplit,
    onProgress: onProgress && checkFunction('onProgress', onProgress),
    onJob: onJob && checkFunction('onJob', onJob),
  });
}
