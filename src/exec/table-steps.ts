import type { Shape } from '../columns/shape.ts';
import type { TableStep } from '../plan/physical/table-steps.ts';
import { EXPLODE_METHOD, explode } from './project/explode.ts';
import { predictProjection } from './project/predict.ts';
import { project } from './project/project.ts';
import { seekColumns } from './project/sightings.ts';
import type { Batches, PartWriter, Planning, Prediction, TaskContext } from './task-context.ts';
import { runWindow, windowMethod } from './window/index.ts';
import { keepLeaders, leadersMethod } from './window/leaders.ts';

export function runTableStep(input: Batches, step: TableStep, task: TaskContext, partition: number): Batches {
  if (step.kind === 'write') return (task.stage.write as PartWriter)(step.work, input, task);
  if (step.kind === 'explode') return explode(input, step, task);
  if (step.kind === 'seek') return seekColumns(input, step, task, partition);
  if (step.kind === 'leaders') return keepLeaders(input, step, task, partition);
  return step.kind === 'window' ? runWindow(input, step, task) : project(input, step, task, partition);
}

export function predictTableStep(step: TableStep, input: Shape | undefined, planning: Planning): Prediction {
  if (step.kind === 'write') return { shape: undefined };
  if (step.kind === 'explode') return { method: EXPLODE_METHOD, shape: undefined };
  if (step.kind === 'seek') return { shape: input };
  if (step.kind === 'leaders') return { method: leadersMethod(step, planning.settings), shape: input };
  return step.kind === 'window'
    ? { method: windowMethod(step, planning.settings), shape: undefined }
    : predictProjection(step, input, planning);
}
