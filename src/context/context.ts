import { checkPartitions } from '../base/checks.ts';
import { FoldsparError } from '../base/errors.ts';
import type { Tuning } from '../base/tuning.ts';
import { pairColumn } from '../columns/column.ts';
import { source } from '../plan/build.ts';
import { Accumulator, Broadcast } from '../plan/shared-variables.ts';
import { RDD } from '../rdd/rdd.ts';
import type { Tuples } from '../rdd/types.ts';
import type { Engine } from '../schedule/engine.ts';
import { inputColumn } from './input.ts';
import { type ContextOptions, engineFor } from './options.ts';

/** Where data comes from, and what runs jobs on it. An idle context never keeps the process alive. */
export class Context {
  readonly #engine: Engine;

  /** @internal Tests lower the thresholds in `tuning` to reach every path with little data. */
  constructor(options: ContextOptions = {}, tuning: Partial<Tuning> = {}) {
    this.#engine = engineFor(options, tuning);
  }

  /** An RDD of an array or iterable. A typed array is borrowed, not copied: leave it unchanged while jobs run. */
  parallelize<T>(data: Iterable<T | Tuples>, partitions?: number): RDD<T> {
    const column = inputColumn('parallelize', data);
    return new RDD(this.#engine, source('parallelize', column, checkPartitions('parallelize', partitions)));
  }

  /** An RDD of `[keys[i], values[i]]`, held as two columns. This is the fastest input for the by-key calls. */
  pairs<K, V>(keys: Iterable<K | Tuples>, values: Iterable<V | Tuples>, partitions?: number): RDD<[K, V]> {
    const [left, right] = [inputColumn('pairs', keys), inputColumn('pairs', values)];
    if (left.length !== right.length) {
      throw new FoldsparError('LENGTH_MISMATCH', `pairs: there are ${left.length} keys but ${right.length} values`);
    }
    return new RDD(this.#engine, source('pairs', pairColumn(left, right), checkPartitions('pairs', partitions)));
  }

  /** A value that functions on any thread can read as `.value`. */
  broadcast<T>(value: T): Broadcast<T> {
    return new Broadcast(value);
  }

  /** A sum that functions on any thread can `.add` to. */
  accumulator(initial = 0): Accumulator {
    return new Accumulator(initial);
  }

  /** Cancels running actions, empties the cache and ends the workers. Later actions are errors. */
  stop(): Promise<void> {
    return this.#engine.stop();
  }
}

export function createContext(options?: ContextOptions): Context {
  return new Context(options);
}
