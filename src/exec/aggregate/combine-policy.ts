// Decides whether combining is worth its cost, and whether to partition first. The map-side combine, a task's output
// and the eager merge on the calling thread all ask here.
import type { Settings } from '../task-context.ts';

/**
 * Combining pays when at least this share of rows have a key that was seen before. The less of the data that is
 * compared, the fewer repeats it can show, so each kind of evidence has its own threshold.
 */
const MIN_REPEATS = {
  /** The first rows of a task, among themselves. Fewer repeats than this mean half a million keys or more. */
  sample: 1 / 128,
  /** Later rows, picked at intervals, against the sample and each other. */
  spotChecks: 1 / 16,
  /** All the rows that a task has read. */
  task: 1 / 10,
};
/** This many spot checks may find a repeat by chance. */
const CHANCE_REPEATS = 8;
/** A table with more groups than this for each row costs more to merge than it saves. */
const MOST_GROUPS_PER_ROW = 1 / 8;
const MAX_TABLES = 64;

/** Whether a task should combine before the shuffle, given the distinct keys in its first rows. */
export function sampleRepeats(groups: number, rows: number): boolean {
  return rows - groups >= rows * MIN_REPEATS.sample;
}

/** Whether a task that skipped combining should start to, since its keys have come round again. */
export function spotChecksRepeat(repeats: number, checks: number): boolean {
  return repeats > CHANCE_REPEATS + checks * MIN_REPEATS.spotChecks;
}

/** Whether a task's states are worth merging with other tasks' before the shuffle. A small task's always are. */
export function taskRepeats(groups: number, rows: number, { tuning }: Settings): boolean {
  return groups <= (1 - MIN_REPEATS.task) * Math.max(rows, tuning.morselRows);
}

/** Whether, where one thread would do both, merging a task's rows costs less than combining them and merging that. */
export function mergesRowsFaster(groups: number, rows: number, { tuning }: Settings): boolean {
  return groups > Math.max(tuning.morselRows, rows * MOST_GROUPS_PER_ROW);
}

/**
 * Whether to combine in one table for each partition of the shuffle. One table of this many groups would miss the
 * processor's caches on most rows, which costs more than partitioning the rows with a kernel.
 */
export function needsTablePerPartition(groups: number, partitions: number, settings: Settings): boolean {
  return !settings.noKernels && groups > settings.tuning.cachedGroups && partitions <= MAX_TABLES;
}
