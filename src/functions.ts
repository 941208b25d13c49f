export * from './dataset/functions/aggregates.ts';
export {
  abs,
  type Cases,
  coalesce,
  col,
  dateTrunc,
  lit,
  month,
  pow,
  round,
  sqrt,
  when,
  year,
} from './dataset/functions/scalars.ts';
export { denseRank, lag, lead, rank, rowNumber } from './dataset/window/functions.ts';
export { Window, type WindowSpec } from './dataset/window/spec.ts';
