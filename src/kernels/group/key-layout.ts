const WORD_VALUES = 2 ** 32;
const LOWEST_WORD = -(2 ** 31);
const HIGHEST_WORD = 2 ** 31 - 1;

/** The values that one word of a key may take. */
export interface WordRange {
  readonly low: number;
  readonly high: number;
}

export const EVERY_WORD: WordRange = { low: LOWEST_WORD, high: HIGHEST_WORD };

export const sizeOf = ({ low, high }: WordRange): number => high - low + 1;

/** The range that so many `rows` suggest: keys that are spread evenly leave a gap at each end. */
export function sampledRange(low: number, high: number, rows: number): WordRange {
  const spare = Math.floor((high - low) * Math.min(1 / 16, 8 / rows));
  return { low: Math.max(LOWEST_WORD, low - spare), high: Math.min(HIGHEST_WORD, high + spare) };
}

/**
 * A range that also covers `low` to `high`, with room to spare on the side that grew. The room grows with the number of
 * times this happened: a sample that nearly covered the range costs little, and sorted keys cause few rebuilds.
 */
export function extend(range: WordRange, low: number, high: number, times: number): WordRange {
  const covered = { low: Math.min(low, range.low), high: Math.max(high, range.high) };
  const spare = Math.floor(sizeOf(covered) * Math.min(1, 4 ** times / 128));
  return {
    low: low < range.low ? Math.max(LOWEST_WORD, low - spare) : range.low,
    high: high > range.high ? Math.min(HIGHEST_WORD, high + spare) : range.high,
  };
}

/** Words packed into one 32-bit lane as the digits of a mixed-radix number, which has `size` possible values. */
export interface Lane {
  readonly words: number[];
  size: number;
}

/** Packs the words into few lanes, by first fit from the widest. */
export function lanesFor(ranges: readonly WordRange[]): Lane[] {
  const lanes: Lane[] = [];
  const widestFirst = ranges.map((_, word) => word).sort((a, b) => sizeOf(ranges[b]) - sizeOf(ranges[a]));
  for (const word of widestFirst) {
    const size = sizeOf(ranges[word]);
    const lane = lanes.find((candidate) => candidate.size * size <= WORD_VALUES);
    if (lane) {
      lane.words.push(word);
      lane.size *= size;
    } else lanes.push({ words: [word], size });
  }
  return lanes;
}
