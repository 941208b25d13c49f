import { Aggregator } from 'foldspar';
import * as F from 'foldspar/functions';
import { afterAll, expect, test } from 'vitest';
import { ON_WORKERS, watched } from '../support.ts';

const [alone, shared] = [1, 2].map((threads) => watched({ threads }, ON_WORKERS));
afterAll(() => shared.sc.stop());

// Built from text, since the test runner rewrites the name of an import into a property of its module.
const ScaledSum = new Function(
  'Aggregator',
  `'use strict';
  return class ScaledSum extends Aggregator {
    constructor(scale) { super(); this.scale = scale; }
    zero() { return 0; }
    reduce(sum, row) { return sum + row.x * this.scale; }
    merge(a, b) { return a + b; }
    finish(sum) { return sum; }
  }`,
)(Aggregator);

const rows = Array.from({ length: 60 }, (_, i) => ({ k: `k${i % 4}`, x: i / 7, t: new Date(i * 1e9) }));

test.each([
  ['an Aggregator subclass', (t) => t.groupByKey((row) => row.k).agg(new ScaledSum(3).toColumn())],
  [
    'expressions',
    (t) =>
      t
        .filter(F.col('t').gt('1970-03-01'))
        .cube('k', F.year('t'))
        .agg(F.sum(F.sqrt('x'))),
  ],
  ['mapGroups', (t) => t.groupByKey((row) => row.k).mapGroups((k, group) => [k, group.length])],
])('%s runs on workers, with the same result', async (_, build) => {
  const [expected, actual] = [alone, shared].map(({ sc }) => build(sc.createDataFrame(rows, undefined, 4)));
  expect(await actual.collect()).toStrictEqual(await expected.collect());
  expect(shared.stages().every(({ places }) => places.some((place) => place.includes('worker')))).toBe(true);
});
