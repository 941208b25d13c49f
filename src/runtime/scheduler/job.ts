import { callbackFailed, FoldsparError } from '../../base/errors.ts';
import type { Column } from '../../columns/column.ts';
import type { SortOrder } from '../../columns/keys/ordering.ts';
import { endLease } from '../../columns/slabs.ts';
import { broadcastForm } from '../../exec/join/hash-join.ts';
import { checkSightings } from '../../exec/project/sightings.ts';
import { boundsFrom, cutByRange, RangeCutter } from '../../exec/shuffle/range-bounds.ts';
import type { KeySample } from '../../exec/shuffle/writer.ts';
import { isColumn, type Segment, type Stored } from '../../exec/spill/memory.ts';
import { type Batches, type Method, withMethod } from '../../exec/task-context.ts';
import type { PlanNode, ShuffleNode } from '../../plan/physical/nodes.ts';
import type { CombineStep, Step } from '../../plan/physical/steps.ts';
import { shareDictionaries } from '../cache/share-dictionaries.ts';
import { LocalFunctions } from '../closures/local-functions.ts';
import type { Engine } from '../engine.ts';
import type { JobReport, StageReport } from '../reports.ts';
import { PartitionPlanner, reading, runOf, type ShuffleBlocks } from '../task/partition-planner.ts';
import type { Program, Task, TaskResult } from '../task/task.ts';
import { JobControl } from './job-control.ts';
import { JobMemory } from './job-memory.ts';
import { JobPlan } from './job-plan.ts';
import type { RemoteJob } from './remote.ts';
import { StageRun } from './stage-run.ts';
import type { Stage } from './stages.ts';

/** A round of tasks. A stage is one, and some shuffles add a second. */
interface Round {
  readonly number: number;
  readonly program: Program;
  readonly count: number;
  readonly task: (index: number) => Task;
  readonly planner?: PartitionPlanner;
  readonly merge?: CombineStep;
  /** Set when its output is the action's result. */
  readonly isLast?: boolean;
}

/** One action: runs the stages of a lineage in order, holding their shuffles until it ends. */
export class Job {
  readonly control: JobControl;
  readonly #engine: Engine;
  readonly #action: string;
  readonly #plan: JobPlan;
  readonly #memory: JobMemory;
  readonly #functions: LocalFunctions;
  readonly #shuffles = new Map<ShuffleNode, ShuffleBlocks>();
  readonly #methods = new Map<Step, Method[]>();
  readonly #finished: (Omit<StageReport, 'steps'> & Pick<Program, 'steps'>)[] = [];
  readonly #began = performance.now();
  #remote: RemoteJob | undefined;

  constructor(engine: Engine, action: string, root: PlanNode, signal?: AbortSignal) {
    this.#engine = engine;
    this.#action = action;
    this.#plan = new JobPlan(root, engine);
    this.#memory = new JobMemory(this.#plan.settings, engine.cache, this.#plan.closures);
    this.#functions = new LocalFunctions(this.#plan.closures, engine.tuning, engine.threads > 1);
    this.control = new JobControl(action, engine.tuning.sliceMillis, signal);
  }

  /** The batches of these partitions of the result, or of all of them. */
  async collect(partitions?: readonly number[]): Promise<Column[]> {
    const { results } = await this.#execute(await this.#lastRound(partitions));
    return results.flatMap(({ blocks }) => blocks[0] as Column[]);
  }

  /**
   * The result a batch at a time. Its last stage runs as far as it is read: here, or on a cluster task by task. With
   * several `tasksAtOnce`, so many run on any threads, and their batches are held until all have ended.
   */
  async *stream(tasksAtOnce = 1): Batches {
    const round = await this.#lastRound();
    const began = performance.now();
    const stage = this.#open(round);
    try {
      const step = this.#remote ? 1 : Math.max(1, tasksAtOnce);
      for (let index = 0; index < round.count; index += step) {
        if (this.#remote || step > 1) {
          const end = Math.min(round.count, index + step);
          await (this.#remote?.run(stage, [index]) ?? this.#engine.executor.run(stage.part(index, end)));
          for (const { blocks } of stage.results.slice(index, end)) yield* (blocks[0] as Column[]).splice(0);
          continue;
        }
        const run = stage.start(index);
        yield* run.batches();
        stage.finish(index, run.result(), 'calling thread', () => run.context.tally.commit());
      }
      await this.#shareDictionaries(round);
      this.#record(round, stage, began);
    } finally {
      stage.close();
    }
  }

  /** Removes what it wrote to disk or left on a cluster. It never rejects, and may be called again. */
  end(failed: boolean): Promise<void> | undefined {
    if (this.#plan.lease) endLease(this.#plan.lease, failed);
    return this.#remote ? this.#remote.end() : this.#memory.end(failed);
  }

  report(error?: { readonly thrown: unknown }): JobReport {
    const cancelled = error?.thrown instanceof FoldsparError && error.thrown.code === 'CANCELLED';
    const stages = this.#finished.map(({ steps, ...stage }) => ({
      ...stage,
      steps: steps.flatMap((step) =>
        (this.#methods.get(step) ?? []).map((method) => ({ operation: step.operation, ...method })),
      ),
    }));
    const status = error ? (cancelled ? 'cancelled' : 'failed') : 'succeeded';
    return { action: this.#action, status, milliseconds: performance.now() - this.#began, stages };
  }

  /** Runs every stage but the last. */
  async #lastRound(partitions?: readonly number[]): Promise<Round> {
    const { stages, programs, closures } = this.#plan;
    this.#remote = this.#engine.remote?.begin({ programs, closures, recomputeCached: (key) => this.#recompute(key) });
    if (!this.#remote) this.#engine.executor.expect?.(this.#plan.effort);
    for (const node of stages.flatMap(({ nodes }) => nodes))
      if (node.kind === 'source' && !this.#plan.isWhollyCached(node))
        for (const _ of node.load()) await this.control.pause();
    for (const stage of stages) if (stage.output) await this.#writeShuffle(stage, stage.output);
    return { ...this.#roundOf(stages[stages.length - 1], partitions), isLast: true };
  }

  /** The job that wrote a cached partition is gone, with its shuffles, so a new one has to follow the lineage. */
  #recompute(key: string): Promise<readonly [Stored, Column[]]> | undefined {
    for (const [node, partitions] of this.#plan.cached) {
      for (const [partition, data] of partitions) {
        if (isColumn(data) || data.frames.every((frame) => frame.key !== key)) continue;
        this.#engine.cache.forget(node, partition);
        const { signal } = this.control;
        return this.#engine.collect('cache', node, { signal }, [partition]).then((batches) => [data, batches]);
      }
    }
    return undefined;
  }

  #roundOf(stage: Stage, partitions?: readonly number[]): Round {
    const planner = new PartitionPlanner(stage.steps, this.#plan.cachedFor(stage), this.#shuffles);
    const task = (index: number): Task => {
      const partition = partitions?.[index] ?? index;
      return { partition, plan: planner.of(stage.root, partition) };
    };
    const [program, count] = [this.#plan.programOf(stage), partitions?.length ?? stage.root.partitions];
    return { number: this.#finished.length, program, count, task, planner, merge: stage.output?.merge };
  }

  async #writeShuffle(stage: Stage, node: ShuffleNode): Promise<void> {
    const { placement, partitions, merge } = node;
    const program = this.#plan.programAfter(node);
    const { results, isMerged } = await this.#execute(this.#roundOf(stage));
    let written = results.map(({ blocks }) => blocks);
    if (program && placement.kind === 'range') written = await this.#divideByRange(node, placement.order, results);
    const blocksOf = (partition: number): (readonly Segment[])[] =>
      placement.kind === 'gather'
        ? runOf(partition, partitions, written.length).map((writer) => written[writer][0])
        : written.map((blocks) => blocks[partition] ?? []);
    const isBroadcast = placement.kind === 'gather' && placement.isBroadcast;
    this.#shuffles.set(node, {
      partitions: isBroadcast
        ? [[broadcastForm(blocksOf(0).flat())]]
        : Array.from({ length: partitions }, (_, partition) => blocksOf(partition)),
      isMerged,
    });
    if (!program || !merge) return;

    const planner = new PartitionPlanner([merge], this.#plan.cached, this.#shuffles);
    const merged = await this.#execute({
      number: this.#finished.length,
      program,
      count: partitions,
      task: (partition) => ({ partition, plan: planner.computing(node, partition) }),
    });
    this.#shuffles.set(node, { partitions: merged.results.map(({ blocks }) => blocks), isMerged: true });
    this.#memory.release(results);
  }

  /** The blocks of a sort's tasks, from their whole output. If any of that is on disk, it takes a round of tasks. */
  async #divideByRange(
    node: ShuffleNode,
    order: SortOrder,
    kept: readonly TaskResult[],
  ): Promise<TaskResult['blocks'][]> {
    const { operation, partitions } = node;
    const samples = kept.map(({ sample }) => sample as KeySample);
    const bounds = boundsFrom(operation, samples, order, partitions);
    const outputs = kept.map(({ blocks }) => blocks[0]);
    if (outputs.every((output) => output.every(isColumn))) {
      const cutter = new RangeCutter(operation, bounds, order);
      return outputs.map((batches) => cutByRange(operation, batches, cutter, partitions));
    }
    const { results } = await this.#execute({
      number: this.#finished.length,
      program: this.#plan.programAfter(node) as Program,
      count: kept.length,
      task: (partition) => ({ partition, bounds, plan: reading(operation, outputs[partition]) }),
    });
    this.#memory.release(kept);
    return results.map(({ blocks }) => blocks);
  }

  async #execute(round: Round): Promise<StageRun> {
    this.control.check();
    const began = performance.now();
    const stage = this.#open(round);
    try {
      await (this.#remote ?? this.#engine.executor).run(stage);
      await stage.settle();
      await this.#shareDictionaries(round);
      this.control.check();
      this.#record(round, stage, began);
      return stage;
    } finally {
      stage.close();
    }
  }

  async #shareDictionaries({ planner }: Round): Promise<void> {
    const { tuning, noKernels } = this.#plan.settings;
    for (const node of noKernels ? [] : (planner?.cacheSlots ?? []))
      await shareDictionaries(this.#engine.cache, node, { tuning, pause: () => this.control.pause() });
  }

  #open({ number, program, count, task, planner, merge, isLast }: Round): StageRun {
    const { cache, readSplit, write, onProgress } = this.#engine;
    const taskFinished = ({ cached }: TaskResult, done: number): void => {
      for (const { slot, partition, data } of cached)
        cache.store(planner?.cacheSlots[slot] as PlanNode, partition, data);
      try {
        onProgress?.({ stage: number, done, total: count });
      } catch (thrown) {
        throw callbackFailed('onProgress', thrown);
      }
    };
    const noteMethods = (step: Step, methods: readonly Method[]): void => {
      this.#methods.set(step, methods.reduce(withMethod, this.#methods.get(step) ?? []));
    };
    const host = {
      closures: this.#plan.closures,
      functions: this.#functions,
      memory: this.#memory,
      control: this.control,
      readSplit,
      write,
      noteMethods,
      taskFinished,
    };
    const limited = (index: number): Task => Object.assign(task(index), { keep: this.#memory.allowance(count) });
    return new StageRun(program, count, isLast ? task : limited, host, merge);
  }

  #record({ number, program, count }: Round, { results, places }: StageRun, began: number): void {
    for (const [i, step] of program.steps.entries())
      if (step.kind === 'seek')
        checkSightings(
          step,
          results.flatMap(({ sightings }) => sightings?.[i] ?? []),
        );
    const rows = results.reduce((total, { rowsRead }) => total + rowsRead, 0);
    this.#finished.push({
      stage: number,
      tasks: count,
      rows,
      skippedRows: results.reduce((total, { rowsSkipped }) => total + rowsSkipped, 0),
      milliseconds: performance.now() - began,
      steps: program.steps,
      places,
    });
  }
}
