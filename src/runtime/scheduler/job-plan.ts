import { platform } from '#platform';
import { functionsIn } from '../../base/values.ts';
import { type Lease, newLease } from '../../columns/slabs.ts';
import { Closures } from '../../jit/analyze/closure.ts';
import { whyNoCompiling, whyNoKernels } from '../../kernels/module.ts';
import type { PlanNode, ShuffleNode } from '../../plan/physical/nodes.ts';
import type { Engine } from '../engine.ts';
import type { JobSettings, Program } from '../task/task.ts';
import { type Stage, StagePlan } from './stages.ts';

const MAX_LENT_BYTES = 512 << 20;

/** The stages of a job, and everything else that is settled when its action starts. */
export class JobPlan extends StagePlan {
  readonly settings: JobSettings;
  readonly closures: Closures;
  /** Of every round of tasks, in order. */
  readonly programs: Program[] = [];
  /** Absent on a cluster, and where threads cannot share memory. */
  readonly lease: Lease | undefined;
  readonly #isLocal: boolean;
  readonly #rounds = new Map<Stage | ShuffleNode, Program>();

  constructor(root: PlanNode, { cache, tuning, kernels, memoryLimit, threads, spillDirectory, remote }: Engine) {
    super(root, cache);
    const noKernels = kernels ? whyNoKernels() : 'the context has kernels: false';
    const noCompiling = noKernels ?? whyNoCompiling();
    const compiles = !noCompiling && this.sourceRows >= tuning.compileRows;
    const spill = platform.loadStorage ? { directory: spillDirectory } : undefined;
    const memory = { limit: memoryLimit, threads, spill };
    this.settings = { tuning, noKernels, noCompiling, compiles, memory };
    this.#isLocal = !remote;
    if (
      !remote &&
      platform.canShareMemory &&
      this.stages.some(({ output }) => output && output.placement.kind !== 'gather')
    )
      this.lease = newLease(Math.min(MAX_LENT_BYTES, memoryLimit / 8 / threads));
    this.closures = new Closures(functionsIn(this.stages.map(({ steps }) => steps)));
    for (const stage of this.stages) {
      this.#addRound(stage, this.#firstRoundOf(stage));
      if (stage.output) this.#addRound(stage.output, this.#secondRoundOf(stage.output));
    }
  }

  programOf(stage: Stage): Program {
    return this.#rounds.get(stage) as Program;
  }

  /** The round that some shuffles need after their stage. */
  programAfter(node: ShuffleNode): Program | undefined {
    return this.#rounds.get(node);
  }

  #addRound(owner: Stage | ShuffleNode, program: Program | undefined): void {
    if (!program) return;
    this.#rounds.set(owner, program);
    this.programs.push(program);
  }

  /**
   * A sort whose rows are stored needs a second round to partition them by range. So does a merge that several tasks read: it may change
   * the states that it reads, so it must happen only once.
   */
  #secondRoundOf(node: ShuffleNode): Program | undefined {
    const { settings } = this;
    const { operation, placement, partitions, merge } = node;
    if (placement.kind === 'range')
      return { operation, settings, steps: [], partitioning: { operation, placement, partitions } };
    return merge && this.isReadAgain(node) ? { operation, settings, steps: [merge] } : undefined;
  }

  /** A sort's first round keeps its output whole, since the ranges are chosen from samples of it. */
  #firstRoundOf({ root, output, steps }: Stage): Program {
    const { settings, lease } = this;
    if (!output) return { operation: root.operation, settings, steps };
    const { operation, placement, partitions } = output;
    if (placement.kind === 'gather') return { operation, settings, steps };
    if (placement.kind === 'range') return { operation, settings, steps, samples: true, lease };
    const mergesEagerly = this.#isLocal && output.merge && root.partitions > 1;
    return { operation, settings, steps, partitioning: { operation, placement, partitions }, lease, mergesEagerly };
  }
}
