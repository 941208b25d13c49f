import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exactNumber, seeded, slices, TINY, watched } from '../support.ts';

const shadowed = (
  (Math) => (a, b) =>
    Math.max(a, b)
)({ max: (a, b) => a - b });
const max = (a, b) => a * 2 + b;

const NEAR_MISSES = {
  'a sum that wraps': (a, b) => (a + b) | 0,
  'a comparison that drops NaN': (a, b) => (a > b ? a : b),
  'a shadowed Math': shadowed,
  'a function that is only named max': max,
  'a difference': (a, b) => a - b,
  'a sum of the first argument twice': (a, _b) => a + a,
};

describe.each([
  ['compiled', TINY],
  ['as written', { ...TINY, compileRows: Infinity }],
])('%s', (_how, tuning) => {
  test.each(Object.entries(NEAR_MISSES))('%s keeps its meaning', async (_name, fn) => {
    const property = fc.asyncProperty(
      fc.array(exactNumber, { minLength: 1, size: 'medium' }),
      fc.nat(4),
      async (items, extra) => {
        const { sc, steps } = watched({}, tuning);
        const partials = slices(items, extra + 1).flatMap((slice) =>
          slice.length ? [slice.reduce((a, b) => fn(a, b))] : [],
        );
        const expected = partials.reduce((a, b) => fn(a, b));
        expect(await sc.parallelize(Float64Array.from(items), extra + 1).reduce(fn)).toBe(expected);
        expect(
          await sc
            .pairs(
              items.map(() => 'k'),
              items,
              extra + 1,
            )
            .reduceByKey(fn)
            .collect(),
        ).toEqual([['k', expected]]);
        expect(steps().filter(({ engine, detail }) => engine === 'kernel' && detail !== 'compiled')).toEqual([]);
      },
    );
    await fc.assert(property, seeded(40));
  });
});

test('a string among numbers concatenates, wherever it stands', async () => {
  const stray = fc.constantFrom('7', null, undefined, true, [1]);
  const property = fc.asyncProperty(
    fc.array(fc.nat(9), { minLength: 1, maxLength: 30, size: 'max' }),
    fc.nat(),
    stray,
    async (numbers, at, odd) => {
      const items = numbers.toSpliced(at % (numbers.length + 1), 0, odd);
      const { sc, engines } = watched();
      expect(await sc.parallelize(items, 1).reduce((a, b) => a + b)).toBe(items.reduce((a, b) => a + b));
      const pairs = items.map((item, i) => [i % 3, item]);
      const expected = new Map();
      for (const [key, item] of pairs) expected.set(key, expected.has(key) ? expected.get(key) + item : item);
      expect(
        await sc
          .parallelize(pairs, 1)
          .reduceByKey((a, b) => a + b)
          .collect(),
      ).toEqual([...expected]);
      expect(engines()).toContain('javascript');
    },
  );
  await fc.assert(property, seeded(100));
});

test('a kernel hands its states to JavaScript when text turns up late', async () => {
  const { sc, steps } = watched();
  expect(await sc.parallelize([1, 2, 3, 4, 5, 6, 'x'], 1).reduce((a, b) => a + b)).toBe('21x');
  expect(
    steps()
      .slice(0, 2)
      .map(({ engine }) => engine),
  ).toEqual(['kernel', 'javascript']);
});

test('a Set of objects keeps comparing them by identity', async () => {
  const shared = { n: 1 };
  const items = [1, 2, 3, 4, 5, shared, { n: 1 }, shared];
  const set = await watched()
    .sc.parallelize(items, 1)
    .aggregate(
      new Set(),
      (s, v) => s.add(v),
      (a, b) => new Set([...a, ...b]),
    );
  expect([...set]).toEqual(items.slice(0, 7));
  expect(set.has(shared)).toBe(true);
});

test('bigints stay exact', async () => {
  const { sc } = watched();
  const big = BigInt64Array.of(2n ** 62n, 2n ** 62n, 2n ** 62n, 1n);
  expect(await sc.parallelize(big, 3).sum()).toBe(3n * 2n ** 62n + 1n);
  expect(
    await sc
      .pairs(big, big, 2)
      .reduceByKey((a, b) => a + b)
      .collectAsMap(),
  ).toEqual(
    new Map([
      [2n ** 62n, 3n * 2n ** 62n],
      [1n, 1n],
    ]),
  );
});
