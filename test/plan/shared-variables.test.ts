import { expect, it } from 'vitest';
import { Accumulator, Broadcast, Tally } from '../../src/plan/shared-variables.ts';

it('an accumulator takes a task’s additions once, on commit, and never those of a failed task', () => {
  const sum = new Accumulator(10);
  const [good, bad] = [new Tally(), new Tally()];
  good.during(() => sum.add(1));
  expect(() => bad.during(() => [sum.add(100), sum.add('1' as never)])).toThrow(/expected a number/);
  sum.add(5);
  expect([sum.value, good.during(() => sum.value)]).toEqual([15, 1]);
  good.commit();
  good.commit();
  expect(sum.value).toBe(16);
});

it('a broadcast can be read after unpersist, but not after destroy', () => {
  const shared = new Broadcast([1]);
  shared.unpersist();
  expect(shared.value).toEqual([1]);
  shared.destroy();
  expect(() => shared.value).toThrow(/destroy/);
});
