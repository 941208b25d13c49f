/** Long work that yields between its slices, so that whoever drives it can share the thread. */
export type Sliced<T> = Generator<void, T>;

const SLICE_ROWS = 1 << 14;

export function* inSlices(length: number, run: (from: number, to: number) => void): Sliced<void> {
  for (let from = 0; from < length; from += SLICE_ROWS) {
    if (from > 0) yield;
    run(from, Math.min(length, from + SLICE_ROWS));
  }
}

export function atOnce<T>(work: Sliced<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
