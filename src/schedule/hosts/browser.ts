import type { PoolWorker } from '../pool-worker.ts';

/** A page loads the code that talks to workers when it starts the first one. */
export const loadPoolWorker = async (): Promise<typeof PoolWorker> => (await import('../pool-worker.ts')).PoolWorker;
