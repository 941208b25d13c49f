import { createContext } from 'foldspar';
import { describe, expect, test } from 'vitest';

const sc = createContext();

describe.each([1, 2, 7])('the standard examples in %i partitions', (partitions) => {
  const lettered = <V>(letters: string, values: V[]) =>
    sc.parallelize(
      values.map((value, i): [string, V] => [letters[i], value]),
      partitions,
    );

  test('aggregate gives a sum and a count', async () => {
    const totals: [number, number] = await sc.parallelize([1, 2, 3, 3], partitions).aggregate(
      [0, 0],
      ([sum, n], v) => [sum + v, n + 1],
      (a, b) => [a[0] + b[0], a[1] + b[1]],
    );
    expect(totals).toEqual([9, 4]);
  });

  test('fold uses its zero once per partition and once more', async () => {
    expect(await sc.parallelize(Float64Array.of(1, 2, 3, 3), partitions).fold(100, (a, b) => a + b)).toBe(
      109 + 100 * partitions,
    );
  });

  test('aggregateByKey takes Math.max itself', async () => {
    const highest: Map<string, number> = await lettered('ABABA', [10, 20, 30, 5, 50])
      .aggregateByKey(-Infinity, Math.max, Math.max)
      .collectAsMap();
    expect(Object.fromEntries(highest)).toEqual({ A: 50, B: 20 });
  });

  test('a mean per key comes from a sum and a count', async () => {
    const means = lettered('AABAB', [10, 20, 30, 40, 50])
      .aggregateByKey(
        [0, 0],
        (acc, v) => [acc[0] + v, acc[1] + 1],
        (a, b) => [a[0] + b[0], a[1] + b[1]],
      )
      .mapValues(([sum, n]) => sum / n);
    expect(Object.fromEntries(await means.collect())).toEqual({ A: 70 / 3, B: 40 });
  });

  test('text is joined in input order', async () => {
    const joined = lettered('ABAB', ['apple', 'banana', 'avocado', 'blueberry']).aggregateByKey(
      '',
      (acc, v) => `${acc}${v}, `,
      (a, b) => a + b,
    );
    expect(Object.fromEntries(await joined.collect())).toEqual({ A: 'apple, avocado, ', B: 'banana, blueberry, ' });
  });

  test('a range per key comes from a minimum and a maximum', async () => {
    const ranges = lettered('ABABA', [3, 10, 8, 2, 6]).aggregateByKey(
      [Infinity, -Infinity],
      ([lo, hi], v) => [Math.min(lo, v), Math.max(hi, v)],
      (a, b) => [Math.min(a[0], b[0]), Math.max(a[1], b[1])],
    );
    expect(Object.fromEntries(await ranges.collect())).toEqual({ A: [3, 8], B: [2, 10] });
  });

  test('a Set accumulator comes back as a Set', async () => {
    const sets = lettered('ABAAB', [1, 2, 1, 3, 3]).aggregateByKey(
      new Set<number>(),
      (set, v) => set.add(v),
      (a, b) => new Set([...a, ...b]),
    );
    expect(Object.fromEntries(await sets.collect())).toEqual({ A: new Set([1, 3]), B: new Set([2, 3]) });
  });

  test('combineByKey over two columns does not wrap at 32 bits', async () => {
    const totals = sc.pairs(Int32Array.of(7, -1, 7), Int32Array.of(2e9, 5, 2e9), partitions).combineByKey(
      (v) => ({ sum: v, n: 1 }),
      (c, v) => ({ sum: c.sum + v, n: c.n + 1 }),
      (a, b) => ({ sum: a.sum + b.sum, n: a.n + b.n }),
    );
    expect(Object.fromEntries(await totals.collect())).toEqual({ 7: { sum: 4e9, n: 2 }, '-1': { sum: 5, n: 1 } });
  });

  test('words are counted', async () => {
    const counts: [string, number][] = await sc
      .parallelize(['to be or', 'not to be'], partitions)
      .flatMap((line) => line.split(' '))
      .map((word) => [word, 1])
      .reduceByKey((a, b) => a + b)
      .collect();
    expect(Object.fromEntries(counts)).toEqual({ to: 2, be: 2, or: 1, not: 1 });
  });
});
