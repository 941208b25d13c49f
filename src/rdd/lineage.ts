import { checkFunction, invalidArgument } from '../base/checks.ts';
import type { AnyFunction } from '../base/values.ts';
import { gatherValues } from '../columns/gather-values.ts';
import { narrow } from '../plan/build.ts';
import type { PlanNode } from '../plan/nodes.ts';
import type { ElementStep, FlatMapStep, PartitionStep, PlainStep } from '../plan/steps.ts';
import type { ActionOptions, Engine } from '../schedule/engine.ts';
import { explain, lineage } from '../schedule/explain.ts';
import type { RDD } from './rdd.ts';

/** What every RDD is: a plan node, and the engine that runs it. The classes that extend this add the API by theme. */
export abstract class Lineage {
  /** @internal */
  readonly engine: Engine;
  /** @internal */
  readonly node: PlanNode;

  /** @internal */
  constructor(engine: Engine, node: PlanNode) {
    this.engine = engine;
    this.node = node;
  }

  getNumPartitions(): number {
    return this.node.partitions;
  }

  /** The stages that an action would run: where each runs, and whether each step is a kernel or JavaScript, and why. */
  explain(): string {
    return explain(this.node, this.engine);
  }

  /** This RDD and its ancestors, with their partition counts, shuffles and caches. */
  toDebugString(): string {
    return lineage(this.node, this.engine);
  }

  /** Keeps each partition in memory once an action computes it. One that is evicted is computed again. */
  cache(): this {
    this.engine.cache.persist(this.node);
    return this;
  }

  /** The same as `cache`. */
  persist(): this {
    return this.cache();
  }

  unpersist(): this {
    this.engine.cache.unpersist(this.node);
    return this;
  }

  /** @internal */
  protected abstract derive<U>(node: PlanNode): RDD<U>;

  /** @internal The node of another RDD that this one is combined with. */
  protected nodeOf(operation: string, other: Lineage): PlanNode {
    if (!(other instanceof Lineage)) throw invalidArgument(operation, 'an RDD', other);
    if (other.engine !== this.engine) throw invalidArgument(operation, 'an RDD of the same context', other);
    return other.node;
  }

  /** @internal */
  protected async valuesOf<U>(action: string, node: PlanNode, options: ActionOptions | undefined): Promise<U[]> {
    return gatherValues(await this.engine.collect(action, node, options)) as Promise<U[]>;
  }
}

/** A step that calls a user's function. */
export function calling(
  parent: PlanNode,
  kind: (ElementStep | FlatMapStep | PartitionStep)['kind'],
  fn: AnyFunction,
  operation: string = kind,
): PlanNode {
  return narrow(parent, { kind, operation, fn: checkFunction(operation, fn) });
}

export function plain(parent: PlanNode, kind: PlainStep['kind'], operation: string = kind): PlanNode {
  return narrow(parent, { kind, operation });
}

/** Sorts out an optional argument from the options that may take its place. */
export function optional<A>(
  argument: A | ActionOptions | undefined,
  options: ActionOptions | undefined,
): [A | undefined, ActionOptions | undefined] {
  return typeof argument === 'object' && argument !== null
    ? [undefined, argument]
    : [argument as A | undefined, options];
}
