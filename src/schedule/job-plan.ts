import { functionsIn } from '../base/values.ts';
import { Closures } from '../compile/closure.ts';
import { whyNoKernels } from '../kernels/module.ts';
import type { Settings } from '../operators/task-context.ts';
import type { PlanNode } from '../plan/nodes.ts';
import type { Engine } from './engine.ts';
import { type Stage, StagePlan } from './stages.ts';
import type { Program } from './task.ts';

/** The stages of a job, and everything else that is settled when its action starts. */
export class JobPlan extends StagePlan {
  readonly settings: Settings;
  readonly closures: Closures;

  constructor(root: PlanNode, { cache, tuning, kernels, memoryLimit }: Engine) {
    super(root, cache);
    const noKernels = kernels ? whyNoKernels() : 'the context has kernels: false';
    this.settings = { tuning, noKernels, memoryLimit, compiles: !noKernels && this.sourceRows >= tuning.compileRows };
    this.closures = new Closures(functionsIn(this.stages.map(({ steps }) => steps)));
  }

  /** A sort's first round keeps its output whole, since the ranges are chosen from samples of it. */
  programOf({ root, output, steps }: Stage): Program {
    const { settings } = this;
    if (!output) return { operation: root.operation, settings, steps };
    const { operation, placement, partitions } = output;
    if (placement.kind === 'gather' || placement.kind === 'range') {
      return { operation, settings, steps, samples: placement.kind === 'range' };
    }
    return { operation, settings, steps, division: { operation, placement, partitions } };
  }
}
