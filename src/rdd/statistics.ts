import { checkWholeNumber, invalidArgument } from '../base/checks.ts';
import { FoldsparError } from '../base/errors.ts';
import type { Spread } from '../operators/folds/moments.ts';
import { estimateDistinct } from '../operators/folds/sketch-estimate.ts';
import { aggregate } from '../plan/build.ts';
import type { Aggregation } from '../plan/folds.ts';
import type { ActionOptions } from '../schedule/engine.ts';
import { Actions } from './actions.ts';
import { builtins, COUNTING, sketching, together } from './aggregations.ts';
import { nodeOf, only, optional, plain } from './lineage.ts';
import type { RDD } from './rdd.ts';
import type { Histogram, Stats } from './types.ts';

const MAX_BUCKETS = 1_000_000;

/** The actions that summarise an RDD. Those for numbers refuse anything else, and never convert text. */
export abstract class Statistics<T> extends Actions<T> {
  /** 0 for an empty RDD. */
  sum(this: RDD<number>, options?: ActionOptions): Promise<number>;
  sum(this: RDD<bigint>, options?: ActionOptions): Promise<bigint | 0>;
  sum(options?: ActionOptions): Promise<number | bigint> {
    return only(this, 'sum', aggregate('sum', nodeOf(this), builtins('sum')), options);
  }

  /** 0 for an empty RDD, as in Spark. */
  async mean(this: RDD<number | bigint>, options?: ActionOptions): Promise<number> {
    const [sum, count] = await this.#summarise<[number, number]>('mean', [builtins('sum'), COUNTING], options);
    return count === 0 ? 0 : sum / count;
  }

  async stats(this: RDD<number | bigint>, options?: ActionOptions): Promise<Stats> {
    const parts = [builtins('spread', 'mergeSpreads'), builtins('sum'), builtins('mathMin'), builtins('mathMax')];
    const [[count, mean, m2], sum, min, max] = await this.#summarise<[Spread, number, number, number]>(
      'stats',
      parts,
      options,
    );
    const [variance, sampleVariance] = [m2 / count, count > 1 ? m2 / (count - 1) : NaN];
    return {
      count,
      sum,
      mean,
      min,
      max,
      variance,
      stdev: Math.sqrt(variance),
      sampleVariance,
      sampleStdev: Math.sqrt(sampleVariance),
    };
  }

  /** Counts the values between ascending edges, or in a number of equal buckets from the least to the greatest. */
  async histogram(
    this: RDD<number | bigint>,
    buckets: number | Iterable<number>,
    options?: ActionOptions,
  ): Promise<Histogram> {
    const even = typeof buckets === 'number';
    const edges = even ? await this.#evenEdges(buckets, options) : checkEdges(buckets);
    const counting = builtins(even ? 'evenHistogram' : 'histogram', 'addEach', edges);
    const [counts] = await this.#summarise<[number[]]>('histogram', [counting], options);
    return { edges, counts };
  }

  /** A HyperLogLog estimate of the number of distinct elements. The relative standard error is 0.05 by default. */
  async countApproxDistinct(relativeError?: number | ActionOptions, options?: ActionOptions): Promise<number> {
    const action = 'countApproxDistinct';
    const [error, rest] = optional<number>(relativeError, options);
    return estimateDistinct(await only(this, action, aggregate(action, nodeOf(this), sketching(action, error)), rest));
  }

  #summarise<States>(
    action: string,
    parts: readonly Aggregation[],
    options: ActionOptions | undefined,
  ): Promise<States> {
    const pairs = plain(plain(nodeOf(this), 'numbers', action), 'keyBySelf', action);
    return only(this, action, aggregate(action, pairs, together(...parts)), options);
  }

  async #evenEdges(buckets: number, options: ActionOptions | undefined): Promise<number[]> {
    if (checkWholeNumber('histogram', 'the number of buckets', buckets, 1) > MAX_BUCKETS) {
      throw invalidArgument('histogram', `at most ${MAX_BUCKETS} buckets`, buckets);
    }
    const [min, max] = await this.#summarise<[number, number]>(
      'histogram',
      [builtins('mathMin'), builtins('mathMax')],
      options,
    );
    if (min > max) throw new FoldsparError('EMPTY_INPUT', 'histogram: the RDD is empty, so give the edges');
    if (!Number.isFinite(max - min)) {
      throw new FoldsparError(
        'INVALID_ARGUMENT',
        'histogram: the values include NaN or span an infinite range, so give the edges',
      );
    }
    return [...Array.from({ length: min === max ? 1 : buckets }, (_, i) => min + (i * (max - min)) / buckets), max];
  }
}

function checkEdges(given: Iterable<number>): number[] {
  const edges = typeof given?.[Symbol.iterator] === 'function' ? [...given] : [];
  if (edges.length >= 2 && edges.every((edge, i) => typeof edge === 'number' && edge >= edges[Math.max(0, i - 1)]))
    return edges;
  throw invalidArgument('histogram', 'a number of buckets, or two or more ascending edges', given);
}
