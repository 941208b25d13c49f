export { cluster } from './cluster/driver.ts';
export type { ClusterOptions } from './cluster/options.ts';
