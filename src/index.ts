export { type ErrorCode, FoldsparError } from './base/errors.ts';
export { type Context, createContext } from './context/context.ts';
export type { ContextOptions } from './context/options.ts';
export type { Accumulator, Broadcast } from './plan/shared-variables.ts';
export type { RDD } from './rdd/rdd.ts';
export type { Histogram, Stats } from './rdd/types.ts';
export type { ActionOptions } from './schedule/engine.ts';
export type { JobReport, Progress, StageReport, StepReport } from './schedule/reports.ts';
