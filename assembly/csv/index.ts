// These kernels share their memory with the main ones, so they must have no static data: no strings and no tables.
export { intern, rehash } from './intern';
export { readPicks } from './picks';
export { findRows, scratchBytes } from './rows';
export { readValues } from './values';
