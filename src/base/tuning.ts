/** The engine's adaptive thresholds. They are internal, and settable so that tiny tests reach every path. */
export interface Tuning {
  /** Rows that pass through the kernels at a time. */
  readonly morselRows: number;
  /** Integer keys within a range of this size always index a table directly. */
  readonly directRange: number;
  /** Slots that a hash table starts with: a power of two, 2 or more. */
  readonly initialSlots: number;
  /** Jobs over fewer rows than this skip compilation. */
  readonly compileRows: number;
  /** A stage expected to take less than this stays on the calling thread. At 0, all that can travel does. */
  readonly parallelMillis: number;
  /** How long the calling thread works before it yields to the event loop. */
  readonly sliceMillis: number;
}

export const DEFAULT_TUNING: Tuning = {
  morselRows: 32_768,
  directRange: 1 << 16,
  initialSlots: 1024,
  compileRows: 20_000,
  parallelMillis: 2,
  sliceMillis: 16,
};
