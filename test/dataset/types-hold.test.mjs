import * as F from 'foldspar/functions';
import { describe, expect, test } from 'vitest';
import { failure, watched } from '../support.ts';

const MARCH = new Date('2024-03-01');
const only = async (table) => Object.values((await table.collect())[0]);

describe.each([true, false])('with kernels: %s', (kernels) => {
  const { sc } = watched({ kernels });
  const untyped = (...values) => sc.createDataFrame({ v: values }, { v: 'any' });
  const v = F.col('v');

  test('aggregates skip the year and month of an invalid Date', async () => {
    const dates = sc.createDataFrame({ k: [1, 1], v: [MARCH, new Date(NaN)] });
    const aggregates = [F.count(F.year(v)), F.min(F.year(v)), F.avg(F.month(v))];
    expect(await only(dates.agg(...aggregates))).toEqual([1, 2024, 3]);
    expect(await only(dates.groupBy('k').agg(...aggregates))).toEqual([1, 1, 2024, 3]);
  });

  test('statistics take bigints as doubles', async () => {
    const statistics = [F.avg, F.stddev, F.varPop, F.skewness, F.kurtosis, F.median, (c) => F.corr(c, c)];
    const of = (...values) => only(sc.createDataFrame({ v: values }).agg(...statistics.map((each) => each(v))));
    expect(await of(1n, null, 2n, 6n)).toEqual(await of(1, null, 2, 6));
    const running = F.stddev(v).over(F.Window.partitionBy());
    expect(await only(sc.createDataFrame({ v: [1n, 2n, 3n] }).select(running))).toEqual([1]);
  });

  test('an untyped bigint stays exact beside a whole number', async () => {
    const big = 2n ** 60n + 1n;
    const results = untyped(big).select(v.plus(1), v.mod(2), F.lit(0).minus(v), v.multiply(0.5));
    expect(await only(results)).toEqual([big + 1n, 1n, -big, 2 ** 59]);
    expect(await only(untyped(1).select(v.plus(big)))).toEqual([big + 1n]);
    expect((await failure(() => untyped(big).select(v.multiply(8)).collect())).code).toBe('OVERFLOW');
  });

  test('text stands for a date beside an untyped Date', async () => {
    const tests = [v.eq('2024-03-01'), v.isin('x', '2024-3-1'), v.lt('2025'), F.lit('2024-04').leq(v), v.eq('soon')];
    expect(await only(untyped(MARCH).select(...tests))).toEqual([true, true, true, false, false]);
  });

  test.each([
    ['a class instance', new Set(), 'double', 'TYPE_MISMATCH'],
    ['a class instance', new Map(), 'boolean', 'TYPE_MISMATCH'],
    ['too many seconds', 8.7e12, 'timestamp', 'OVERFLOW'],
  ])('a cast of %s is an error', async (_, value, type, code) => {
    expect((await failure(() => untyped(value).select(v.cast(type)).collect())).code).toBe(code);
  });

  test('null in place of types is an error with a code', () => {
    expect(() => untyped(1).map(String, null)).toThrow(expect.objectContaining({ code: 'INVALID_ARGUMENT' }));
  });
});
