import { FoldsparError } from '../base/errors.ts';
import { Aggregator } from '../dataset/aggregator.ts';
import { registerExports } from '../schedule/travel/index.ts';

/** The exports that a user's function may mention and still run on a worker. Every thread calls this first. */
export function registerOwnExports(): void {
  registerExports({ Aggregator, FoldsparError });
}
