/** The functions of assembly/index.ts, where their contracts are. */
export type Kernels = Record<string, (...args: number[]) => number>;
