import * as F from 'foldspar/functions';
import { describe, expect, test } from 'vitest';
import { failure, watched } from '../support.ts';

const { sc } = watched();
const staff = sc.createDataFrame([
  { id: 1, name: 'Ada', boss: null, pay: 30 },
  { id: 2, name: 'Ben', boss: 1, pay: 20 },
  { id: 3, name: 'Cy', boss: 1, pay: 40 },
]);
const desks = sc.createDataFrame([
  { id: 1, floor: 5 },
  { id: 2, floor: 1 },
  { id: 9, floor: 7 },
]);
const lines = async (ds) => (await ds.collect()).map((row) => Object.values(row).map(String).join(' ')).sort();
const planOf = (ds) => ds.explain().split('\nStage')[0];

describe('a join on a condition', () => {
  const highDesk = staff.col('id').eq(desks.col('id')).and(F.col('floor').gt(2));

  test.each([
    ['inner', ['Ada 5']],
    ['left', ['Ada 5', 'Ben null', 'Cy null']],
    ['right', ['Ada 5', 'null 1', 'null 7']],
    ['full', ['Ada 5', 'Ben null', 'Cy null', 'null 1', 'null 7']],
  ])('%s keeps the rows that meet no match', async (how, expected) => {
    expect(await lines(staff.join(desks, highDesk, how).select('name', 'floor'))).toEqual(expected);
  });

  test('semi and anti give the left columns', async () => {
    expect(await lines(staff.join(desks, highDesk, 'semi'))).toEqual(['1 Ada null 30']);
    expect(await lines(staff.join(desks, highDesk, 'anti').select('name'))).toEqual(['Ben', 'Cy']);
  });

  test('keeps both keys, of which drop takes one', () => {
    const both = staff.join(desks, highDesk);
    expect(both.columns).toEqual(['id', 'name', 'boss', 'pay', 'id', 'floor']);
    expect(both.drop(staff.col('id')).columns).toEqual(['name', 'boss', 'pay', 'id', 'floor']);
  });

  test("one side's aggregate does not stand for the other's", async () => {
    const sums = staff
      .join(desks, staff.col('id').lt(desks.col('id')))
      .groupBy('name')
      .agg(F.sum(desks.col('id')));
    expect(await lines(sums.filter(F.sum(desks.col('id')).gt(9)))).toEqual(['Ada 11']);
    expect(() => sums.orderBy(F.sum(staff.col('id')))).toThrow('sum(id) belongs in agg');
  });

  test('hashes its equalities, whichever way round they are written', () => {
    const on = desks
      .col('id')
      .eq(staff.col('id').plus(1))
      .and(F.col('floor').lt(F.col('pay')));
    expect(planOf(staff.join(desks, on, 'left'))).toContain('left join on (id + 1) = id, (floor < pay)');
  });

  test('needs no equality', async () => {
    const above = staff.join(desks, staff.col('id').gt(desks.col('id')), 'left');
    expect(await lines(above.select('name', 'floor'))).toEqual(['Ada null', 'Ben 5', 'Cy 1', 'Cy 5']);
    expect(await staff.join(desks, F.lit(false), 'full').count()).toBe(6);
    expect(await staff.join(desks, F.lit(true)).count()).toBe(9);
  });

  test('refuses one that is not boolean', async () => {
    expect((await failure(() => staff.join(desks, F.col('pay')))).code).toBe('TYPE_MISMATCH');
  });
});

describe('columns of one name', () => {
  const pairs = staff.alias('e').join(staff.alias('b'), F.col('e.boss').eq(F.col('b.id')));

  test('are told apart by alias, which the result leaves out', async () => {
    const richer = pairs.filter(F.col('e.pay').gt(F.col('b.pay'))).select('e.name', F.col('b.name').as('boss'));
    expect(await richer.collect()).toEqual([{ name: 'Cy', boss: 'Ada' }]);
    expect(pairs.select('b.*').columns).toEqual(staff.columns);
    expect(await lines(pairs.select('b.*').distinct())).toEqual(['1 Ada null 30']);
  });

  test('keep their alias through a grouping', async () => {
    const teams = pairs.groupBy('b.name').agg(F.sum('e.pay')).orderBy('b.name');
    expect(await teams.collect()).toEqual([{ name: 'Ada', 'sum(pay)': 60 }]);
    expect((await failure(() => pairs.groupBy('b.pay').agg(F.col('e.pay')))).message).toContain('neither a grouping');
  });

  test('are told apart by Dataset, even beside one that was made from it', async () => {
    const rich = staff.filter(F.col('pay').gt(25));
    const led = staff.join(rich, staff.col('boss').eq(rich.col('id')));
    expect(await lines(led.select(staff.col('name'), rich.col('pay')))).toEqual(['Ben 30', 'Cy 30']);
    expect(await lines(led.select(rich.col('*')).distinct())).toEqual(['1 Ada null 30']);
  });

  test('are never guessed between', async () => {
    expect((await failure(() => pairs.select('name'))).message).toContain("several columns are named 'name'");
    expect((await failure(() => staff.join(staff, staff.col('id').eq(staff.col('boss'))))).message).toContain('alias');
    expect((await failure(() => staff.select(desks.col('id')))).code).toBe('UNKNOWN_COLUMN');
    expect((await failure(() => pairs.select('e.floor'))).message).toContain('Columns: e.id, e.name');
    expect((await failure(() => pairs.alias('p').select('e.name'))).code).toBe('UNKNOWN_COLUMN');
    expect((await failure(() => staff.col('floor'))).code).toBe('UNKNOWN_COLUMN');
  });

  test('yield to a column that has the whole name', async () => {
    const dotted = sc.createDataFrame([{ 'a.x': 1, x: 2 }]).alias('a');
    expect(await dotted.select('a.x').collect()).toEqual([{ 'a.x': 1 }]);
    expect(await dotted.select('a.a.x').collect()).toEqual([{ 'a.x': 1 }]);
  });
});

test.each([
  [F.asc('boss'), 'Ada Ben Cy'],
  [F.col('boss').ascNullsLast(), 'Ben Cy Ada'],
  [F.desc('boss'), 'Ben Cy Ada'],
  [F.col('boss').descNullsFirst(), 'Ada Ben Cy'],
])('orderBy(%s) gives %s', async (key, names) => {
  expect((await staff.orderBy(key).collect()).map(({ name }) => name).join(' ')).toBe(names);
});

test("a Dataset's own column may be a path into a struct that both sides have", async () => {
  const [left, right] = [
    [1, 2],
    [2, 3],
  ].map((all) => sc.createDataFrame(all.map((x) => ({ s: { x } }))));
  const pairs = left.join(right, left.col('s.x').lt(right.col('s.x')));
  expect(await lines(pairs.select(left.col('s.x'), right.col('s.x').as('y')))).toEqual(['1 2', '1 3', '2 3']);
});

test('an alias is no part of the names that struct and unpivot give, and no part of a new name is taken for one', async () => {
  const aliased = sc.createDataFrame([{ id: 1, n: 5 }]).alias('a');
  expect(await aliased.select(F.struct('a.n', F.col('id').as('a.id')).as('s')).first()).toEqual({
    s: { n: 5, 'a.id': 1 },
  });
  expect(await aliased.unpivot(['a.id'], ['a.n'], 'name', 'value').first()).toEqual({ id: 1, name: 'n', value: 5 });
  expect(aliased.withColumnRenamed('n', 'a.b').columns).toEqual(['id', 'a.b']);
});
