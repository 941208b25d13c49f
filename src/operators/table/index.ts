import type { Shape } from '../../columns/shape.ts';
import type { TableStep } from '../../plan/table-steps.ts';
import type { Batches, Planning, Prediction, TaskContext } from '../task-context.ts';

export function runTableStep(_input: Batches, step: TableStep, _task: TaskContext): Batches {
  return step;
}

export function predictTableStep(step: TableStep, _input: Shape | undefined, _planning: Planning): Prediction {
  return step;
}
