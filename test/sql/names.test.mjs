import { Aggregator, createContext } from 'foldspar';
import * as F from 'foldspar/functions';
import { describe, expect, test } from 'vitest';
import { failure, watched } from '../support.ts';
import { SALES } from './support.mjs';

const { sc, steps } = watched();
const sales = sc.createDataFrame(SALES);
const values = async (dataset) => (await dataset.collect()).map((row) => Object.values(row));

describe('bindings', () => {
  test('a value is never read as SQL, nor as a position', async () => {
    const given = { text: "a' OR '1' = '1", day: new Date(5), big: 2n ** 62n, none: null };
    const result = sc.sql("SELECT :text AS text, :day AS day, :big AS big, :none AS none, ':text' AS kept", given);
    expect(await result.first()).toEqual({ ...given, kept: ':text' });
    expect(await sc.sql('SELECT * FROM sales WHERE shop = :text', { sales, ...given }).count()).toBe(0);
    expect(await values(sc.sql('SELECT price FROM sales ORDER BY :n', { sales, n: 1 }))).toEqual([[1.5], [20], [18]]);
  });

  test('an array after IN stands for its items, even if it has none', async () => {
    const countOf = (list) => sc.sql('SELECT * FROM sales WHERE qty IN (:list)', { sales, list }).count();
    expect([await countOf([1, 4, 9]), await countOf([])]).toEqual([2, 0]);
  });

  test.each([
    ['a Dataset of another context', () => createContext().range(1)],
    ['a Column', () => F.col('qty')],
    ['a function', () => () => 1],
    ['a promise', async () => sales],
  ])('%s is refused', async (_, make) => {
    expect((await failure(() => sc.sql('SELECT :x', { x: make() }))).code).toBe('INVALID_ARGUMENT');
  });
});

test("a WITH query hides a binding, which hides a view, and views are the context's own", async () => {
  const own = createContext();
  own.range(1).createOrReplaceTempView('Numbers');
  const before = own.sql('SELECT * FROM numbers');
  own.range(2).createOrReplaceTempView('NUMBERS');
  const bound = { numbers: own.range(3) };
  const queries = [
    before,
    own.sql('SELECT * FROM numbers'),
    own.sql('SELECT * FROM Numbers', bound),
    own.sql('WITH numbers AS (SELECT * FROM range(4)) SELECT * FROM numbers', bound),
    own.range(9).filter('id IN (SELECT id FROM numbers)'),
  ];
  expect(await Promise.all(queries.map((query) => query.count()))).toEqual([1, 2, 3, 4, 2]);
  expect((await failure(() => sc.sql('SELECT * FROM numbers'))).message).toContain('there is no table');
});

test('names ignore case unless several fit, and backticks hold any name', async () => {
  const t = sc.createDataFrame([{ id: 1, ID: 2, 'a.b': 3, 'from `here`': 4, größe: 5 }]);
  expect(await values(sc.sql('SELECT id, ID, `A.B`, `from ``here```, t.Größe FROM t', { t }))).toEqual([
    [1, 2, 3, 4, 5],
  ]);
  expect((await failure(() => sc.sql('SELECT Id FROM t', { t }))).message).toContain("'Id' is ambiguous");
});

test('text that is the name of a column stays that column', async () => {
  const t = sc.createDataFrame([{ a: 5, b: 2, 'a-b': 0, 'a > b': false }]);
  expect(await values(t.selectExpr('a-b', 'a - b'))).toEqual([[0, 3]]);
  expect([await t.filter('a > b').count(), await t.filter('a>b').count()]).toEqual([0, 1]);
});

test('columns that are not known until the job runs are looked up then', async () => {
  const twice = (sale) => Object.fromEntries([['n', sale.price * 2]]);
  const t = sales.map(twice);
  expect(await values(sc.sql('SELECT sum(t.n) FROM t WHERE n > 3', { t }))).toEqual([[76]]);
  const u = sc.createDataFrame([{ n: 36, m: 40 }]);
  const counts = ['t JOIN u ON t.n = u.m', 't JOIN u USING (n)', 't a JOIN t b ON a.n > b.n'].map((from) =>
    sc.sql(`SELECT 1 FROM ${from}`, { t, u }).count(),
  );
  expect(await Promise.all(counts)).toEqual([1, 1, 3]);
});

test('F.expr works wherever a Column does', async () => {
  const [a, b] = [sales.alias('a'), sales.alias('b')];
  expect(await a.join(b, F.expr('a.price < B.price')).count()).toBe(3);
  expect(await values(sales.orderBy(F.expr('qty DESC NULLS FIRST')).selectExpr('* EXCEPT (shop, item, qty)'))).toEqual([
    [18],
    [1.5],
    [20],
  ]);
  const dear = F.expr('count(*)').filter(F.expr('price > 10'));
  expect(await sales.agg(dear).first()).toEqual({ 'count(1) FILTER (WHERE (price > 10))': 2 });
  const keyed = sales.groupByKey((sale) => sale.shop).agg(F.expr('max(price * 2)'));
  expect(Object.fromEntries(await keyed.collect())).toEqual({ a: 36, b: 40 });
});

test('a function that makes rows can follow an aggregate, be sorted by, and be given to selectExpr', async () => {
  const text = `SELECT shop, posexplode(collect_list(item)) AS (n, item) FROM sales GROUP BY shop ORDER BY n DESC, shop`;
  expect(await values(sc.sql(text, { sales }))).toEqual([
    ['a', 1, 'saw'],
    ['a', 0, 'nail'],
    ['b', 0, 'saw'],
  ]);
  expect(await sc.sql('SELECT explode(array(1, 2)) AS a, explode(array(1, 2)) AS b').count()).toBe(4);
  expect(await sales.limit(1).selectExpr('posexplode(array(shop))').collect()).toEqual([{ pos: 0, col: 'a' }]);
  expect((await failure(() => sc.sql('SELECT explode(array(1)) + 1'))).message).toContain('makes rows');
});

test('a star takes a struct apart', async () => {
  const parts = sc.sql('SELECT s.* EXCEPT (b) FROM (SELECT struct(1 AS a, 2 AS b, 3 AS c) AS s)');
  expect(await parts.first()).toEqual({ a: 1, c: 3 });
});

test("literals and intervals follow the context's clocks", async () => {
  const text = `SELECT TIMESTAMP '2024-03-09 12:00' + INTERVAL 1 DAY, t + INTERVAL 1 DAY, t + INTERVAL 24 HOURS,
    greatest(t, '2024-03-10'), timestamp(date(t)) FROM VALUES (TIMESTAMP '2024-03-09 12:00') AS v (t)`;
  const [row] = await values(createContext({ timeZone: 'America/New_York' }).sql(text));
  expect(row).toEqual(['10T16', '10T16', '10T17', '10T05', '09T05'].map((hour) => new Date(`2024-03-${hour}:00Z`)));
});

test('an interval keeps microseconds, compiled or not', async () => {
  const text = `SELECT string(timestamp(id / 4000) + INTERVAL 20000 DAYS) FROM range(3, 5)`;
  for (const context of [sc, createContext({ kernels: false })])
    expect(await values(context.sql(text))).toEqual([['2024-10-04 00:00:00.00075'], ['2024-10-04 00:00:00.001']]);
});

test('a window among the keys goes by its name', async () => {
  const text = `SELECT int(window.start), count(*) FROM range(25) GROUP BY window(timestamp(id), '10 seconds') ORDER BY window.end`;
  expect(await values(sc.sql(text))).toEqual([
    [0, 10],
    [10, 10],
    [20, 5],
  ]);
});

describe('udf.register', () => {
  const squares = Aggregator.of({
    zero: () => 0,
    reduce: (sum, x) => sum + x * x,
    merge: (a, b) => a + b,
    finish: (sum) => sum,
  });

  test('an Aggregator is called like a built-in, and compiles', async () => {
    expect(sc.udf.register('Squares', squares)).toBe(squares);
    expect(await sc.sql('SELECT id % 2 AS odd, SQUARES(id) FROM range(5) GROUP BY ALL ORDER BY 1').collect()).toEqual([
      { odd: 0, 'Squares(id)': 20 },
      { odd: 1, 'Squares(id)': 10 },
    ]);
    expect([...new Set(steps().flatMap(({ operation, engine }) => (operation === 'groupBy' ? engine : [])))]).toEqual([
      'kernel',
    ]);
    const running = sc.sql('SELECT squares(id) FILTER (WHERE id <> 2) OVER (ORDER BY id) FROM range(4)');
    expect(await values(running)).toEqual([[0], [1], [1], [10]]);
    expect(await values(sc.range(3).selectExpr('squares(id) + 1'))).toEqual([[6]]);
  });

  test('a UDF is called like a built-in, hides one of its name, and compiles', async () => {
    const { sc: own, engines } = watched();
    own.udf.register(
      'sqrt',
      F.udf((a, b) => a * b + 1, 'double'),
    );
    expect(await values(own.sql('SELECT sum(sqrt(id, 2)) FROM range(4)'))).toEqual([[16]]);
    expect(engines()).toEqual(['kernel']);
  });

  test.each([
    ['a plain function', 'twice', (x) => x * 2],
    ['a name that SQL cannot spell', 'two words', squares],
    ['null', 'nothing', null],
  ])('%s is refused', async (_, name, given) => {
    expect((await failure(() => sc.udf.register(name, given))).code).toBe('INVALID_ARGUMENT');
  });
});

test('a long constant keeps its digits in a cast, and beside a long decimal', async () => {
  const casts = 'SELECT 0.123456789012345678::decimal(20,18)::string AS a, 1234567890123456.78::string AS b';
  expect(await values(sc.sql(casts))).toEqual([['0.123456789012345678', '1234567890123456.78']]);
  const t = sc.createDataFrame({ d: ['12345678901234.567', '12345678901234.566'] }, { d: 'decimal(20,3)' });
  const tests = "d = 12345678901234.567 AS a, d IN (12345678901234.567) AS b, d = '12345678901234.567' AS c";
  expect(await values(sc.sql(`SELECT ${tests}, d - 12345678901234.567 AS e FROM t`, { t }))).toEqual([
    [true, true, true, 0],
    [false, false, false, -0.001],
  ]);
  const third = 'SELECT percentile(id::decimal(20,3), 0.2500000000000000) FROM range(5)';
  expect(await values(sc.sql(third))).toEqual([[1]]);
});

test('a constant that is also a key stays a constant in the aggregates', async () => {
  const query =
    "SELECT 'x' AS k, max(id) || 'x' AS a, named_struct('x', count(*)) AS b FROM range(3) GROUP BY ROLLUP(k)";
  expect(await values(sc.sql(`${query} ORDER BY k`))).toEqual([
    [null, '2x', { x: 3 }],
    ['x', '2x', { x: 3 }],
  ]);
});

test("F.expr gives a window its direction, and a struct its fields' names", async () => {
  const place = F.rank().over(F.Window.orderBy(F.expr('id DESC')));
  const both = F.struct(F.expr('id'), F.expr('id + 1 AS next'));
  expect(await values(sc.range(2).select(both, place))).toEqual([
    [{ id: 1, next: 2 }, 1],
    [{ id: 0, next: 1 }, 2],
  ]);
});

test('a column that is named with a star is counted as a column', async () => {
  expect(await values(sc.sql('SELECT count(`*`), count(*) FROM VALUES (1), (NULL) AS t (`*`)'))).toEqual([[1, 2]]);
});

describe.each([true, false])('DIV, with kernels: %s,', (kernels) => {
  const { sc } = watched({ kernels });
  const quotients = async (a, b) => (await values(sc.createDataFrame({ a, b }).selectExpr('a DIV b'))).flat();

  test('cuts towards zero, exactly', async () => {
    const most = Number.MAX_SAFE_INTEGER;
    expect(await quotients([-7, -1, 0, most - 1, null], [2, 5, -5, most, 1])).toEqual([-3, 0, 0, 0, null]);
    expect(await quotients([2n ** 62n + 3n, -7n, 1n], [2, 2, -5])).toEqual([2n ** 61n + 1n, -3n, 0n]);
  });

  test('refuses what has no answer', async () => {
    await expect(quotients([1], [0])).rejects.toMatchObject({ code: 'DIVIDE_BY_ZERO' });
    await expect(quotients([-(2n ** 63n)], [-1n])).rejects.toMatchObject({ code: 'OVERFLOW' });
  });
});
