import { checkPartitions } from '../base/checks.ts';
import { fromPlan } from '../dataset/create.ts';
import type { Dataset } from '../dataset/dataset.ts';
import type { Renamed } from '../dataset/row-types.ts';
import { aggregateByKey, cartesian, coalesce, shuffle, union } from '../plan/build.ts';
import type { PlanNode } from '../plan/nodes.ts';
import { together } from './aggregations.ts';
import { Joins, sortPairs } from './joins.ts';
import { calling, plain } from './lineage.ts';
import type { Tuples } from './types.ts';

/**
 * An immutable, partitioned collection. Transformations are lazy and return a new RDD at once. Actions run a job and
 * return a promise.
 *
 * @example
 * await sc.parallelize(['to be or', 'not to be'])
 *   .flatMap((line) => line.split(' '))
 *   .map((word) => [word, 1])
 *   .reduceByKey((a, b) => a + b)
 *   .collect(); // [['to', 2], ['be', 2], ['or', 1], ['not', 1]]
 */
export class RDD<T> extends Joins<T> {
  map<U>(fn: (element: T) => U | Tuples): RDD<U> {
    return this.derive(calling(this.node, 'map', fn));
  }

  /** The elements of the iterable that `fn` returns for each element. */
  flatMap<U>(fn: (element: T) => Iterable<U | Tuples>): RDD<U> {
    return this.derive(calling(this.node, 'flatMap', fn));
  }

  filter<U extends T>(fn: (element: T) => element is U): RDD<U>;
  filter(fn: (element: T) => unknown): RDD<T>;
  filter(fn: (element: T) => unknown): RDD<T> {
    return this.derive(calling(this.node, 'filter', fn));
  }

  /** `[fn(element), element]` for each element. */
  keyBy<K>(fn: (element: T) => K | Tuples): RDD<[K, T]> {
    return this.derive(calling(this.node, 'keyBy', fn));
  }

  /** Calls `fn` once for each partition, empty ones too. */
  mapPartitions<U>(fn: (elements: IterableIterator<T>) => Iterable<U | Tuples>): RDD<U> {
    return this.derive(calling(this.node, 'mapPartitions', fn));
  }

  mapPartitionsWithIndex<U>(fn: (index: number, elements: IterableIterator<T>) => Iterable<U | Tuples>): RDD<U> {
    return this.derive(calling(this.node, 'mapPartitionsWithIndex', fn));
  }

  /** Each partition as one array. */
  glom(): RDD<T[]> {
    return this.derive(plain(this.node, 'glom'));
  }

  /** Elements compare by value. */
  distinct(partitions?: number): RDD<T> {
    const pairs = plain(this.node, 'keyBySelf', 'distinct');
    const groups = aggregateByKey('distinct', pairs, together(), checkPartitions('distinct', partitions));
    return this.derive(plain(groups, 'keys', 'distinct'));
  }

  /** A stable sort by the key that `fn` gives, in the order of `sortByKey`. */
  sortBy(fn: (element: T) => unknown, ascending = true, partitions?: number): RDD<T> {
    const sorted = sortPairs('sortBy', calling(this.node, 'keyBy', fn, 'sortBy'), ascending, partitions);
    return this.derive(plain(sorted, 'values', 'sortBy'));
  }

  /** This RDD's partitions and then the other's. Duplicates stay. */
  union<U>(other: RDD<U>): RDD<T | U> {
    return this.derive(union('union', [this.node, this.nodeOf('union', other)]));
  }

  /** Every pair of an element of this RDD and one of the other. */
  cartesian<U>(other: RDD<U>): RDD<[T, U]> {
    return this.derive(cartesian('cartesian', this.node, this.nodeOf('cartesian', other)));
  }

  /** Deals the elements evenly into this many partitions. */
  repartition(partitions: number): RDD<T> {
    const count = checkPartitions('repartition', partitions ?? NaN);
    return this.derive(shuffle('repartition', this.node, { kind: 'roundRobin' }, count));
  }

  /** Joins neighbouring partitions, keeping the order. It can add partitions only with a shuffle, as `repartition`. */
  coalesce(partitions: number, withShuffle = false): RDD<T> {
    const count = checkPartitions('coalesce', partitions ?? NaN);
    return withShuffle ? this.repartition(count) : this.derive(coalesce('coalesce', this.node, count));
  }

  /** A Dataset of these elements, with these names for the columns in order. */
  toDF<const Names extends readonly string[]>(...names: Names): Dataset<Renamed<T, Names>> {
    return fromPlan(this.engine, this.node, names);
  }

  /** @internal */
  protected derive<U>(node: PlanNode): RDD<U> {
    return new RDD(this.engine, node);
  }
}
