// These kernels share their memory with the main ones, so they must have no static data: no strings and no tables.

export { memoBytes, memoriseCodes, recallCodes } from './known';
export { findRows, scratchBytes } from './rows';
export { nextCellLike, nextEvenRow, nextLoneEnd } from './suspects';
export { hasZero, measureCells, readTexts } from './texts';
export { readValues } from './values';
