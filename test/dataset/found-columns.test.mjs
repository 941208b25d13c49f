// Columns after map, flatMap, mapGroups and toDF.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import * as F from '../../src/functions.ts';
import { failure, ON_WORKERS, TINY, watched } from '../support.ts';

const folder = mkdtempSync(join(tmpdir(), 'foldspar-found-'));
afterAll(() => rmSync(folder, { recursive: true }));
const typesOf = (dataset) => dataset.schema.map(({ name, type }) => `${name} ${type}`).join(', ');
/** As text, so that the order of the columns counts. */
const expectRows = async (dataset, rows) => expect(JSON.stringify(await dataset.collect())).toBe(JSON.stringify(rows));

describe.each([
  ['plain', { kernels: false }, {}],
  ['kernels', {}, TINY],
  ['workers', { threads: 2 }, ON_WORKERS],
])('%s', (_, options, tuning) => {
  const { sc } = watched(options, tuning);
  afterAll(() => sc.stop());
  const parsed = (rows, partitions = 1) =>
    sc
      .parallelize(
        rows.map((row) => JSON.stringify(row)),
        partitions,
      )
      .map((line) => JSON.parse(line));
  const codeOf = async (dataset) => (await failure(() => dataset.collect())).code;

  test.each([1, 2, 3])('toDF finds properties by name, in %i partitions', async (partitions) => {
    const rows = [{ qty: 1, price: 100 }, { price: 100, qty: 1 }, { price: 7 }];
    await expectRows(parsed(rows, partitions).toDF('qty', 'price'), [rows[0], rows[0], { qty: null, price: 7 }]);
  });

  test('toDF renames other properties and items in order, and one name picks a property or names the element', async () => {
    await expectRows(parsed([{ key: 'a', n: 1 }]).toDF('key', 'count'), [{ key: 'a', count: 1 }]);
    await expectRows(parsed([['a', 1]]).toDF('key', 'count'), [{ key: 'a', count: 1 }]);
    await expectRows(parsed([{ id: 1, tip: 5 }, { id: 2 }]).toDF('tip'), [{ tip: 5 }, { tip: null }]);
    await expectRows(parsed([{ id: 1 }]).toDF('row'), [{ row: { id: 1 } }]);
    await expectRows(parsed(['a']).toDF('word'), [{ word: 'a' }]);
  });

  test.each([1, 2])('toDF refuses to rename properties whose order varies, in %i partitions', async (partitions) => {
    expect(
      await codeOf(
        parsed(
          [
            { x: 1, y: 2 },
            { y: 2, x: 1 },
          ],
          partitions,
        ).toDF('a', 'b'),
      ),
    ).toBe('TYPE_MISMATCH');
  });

  test('a property may be absent from all but one element, or from all that a filter keeps', async () => {
    const rows = parsed([...Array.from({ length: 30 }, (_, id) => ({ id })), { id: 30, tip: 5 }], 4).toDF();
    await expectRows(rows.agg(F.sum('tip').as('tips')), [{ tips: 5 }]);
    await expectRows(rows.filter(F.col('id').lt(9)).agg(F.sum('tip').as('tips')), [{ tips: null }]);
    await expectRows(rows.select('tip').limit(1), [{ tip: null }]);
    expect(await codeOf(rows.agg(F.sum('tipp')))).toBe('UNKNOWN_COLUMN');
  });

  test('value is a property where there is one, and otherwise the element', async () => {
    await expectRows(
      parsed([{ key: 'a', value: 2 }, { key: 'b' }])
        .toDF()
        .agg(F.sum('value').as('n')),
      [{ n: 2 }],
    );
    const numbers = parsed([1, null]).toDF().withColumn('twice', F.col('value').multiply(2));
    expect(numbers.columns).toEqual(['value', 'twice']);
    await expectRows(numbers, [
      { value: 1, twice: 2 },
      { value: null, twice: null },
    ]);
  });

  const posts = sc.createDataFrame([{ tags: ['a', 'b'], price: 2 }]);
  const labels = sc.createDataFrame([{ tag: 'a', label: 'A' }]);
  const explode = (post) => post.tags.map((tag) => ({ tag, price: post.price }));
  describe.each([
    ['flatMap of literals', posts.flatMap(explode)],
    ['flatMap of anything', posts.flatMap((post) => explode(post))],
    ['flatMapGroups', posts.groupByKey((post) => post.price).flatMapGroups((_, all) => explode(all[0]))],
    ['an RDD', posts.rdd.flatMap((post) => explode(post)).toDF()],
  ])('rows from %s', (_, tags) => {
    const doubled = tags.withColumn('p2', F.col('price').multiply(2));
    const expected = ['a', 'b'].map((tag) => ({ tag, price: 2, p2: 4 }));

    test('gain, change and lose columns', async () => {
      await expectRows(doubled, expected);
      await expectRows(
        doubled.map((row) => row.tag + row.p2),
        ['a4', 'b4'],
      );
      await expectRows(tags.withColumn('tag', F.lit('c')).distinct(), [{ tag: 'c', price: 2 }]);
      await expectRows(doubled.drop('price').withColumnRenamed('tag', 't').limit(1), [{ t: 'a', p2: 4 }]);
      expect((await doubled.collectColumns()).tag).toEqual(['a', 'b']);
      expect(await doubled.showString()).toContain('|tag|price|');
    });

    test('are joined and written', async () => {
      expect(await tags.join(labels, 'tag').collect()).toEqual([{ tag: 'a', price: 2, label: 'A' }]);
      expect(await labels.join(tags, 'tag').select('label', 'price').collect()).toEqual([{ label: 'A', price: 2 }]);
      const path = join(folder, 'tags.json');
      await doubled.write.json(path, { mode: 'overwrite' });
      await expectRows(await sc.read.json(path), expected);
    });
  });

  describe('two sides of unknown columns', () => {
    const left = parsed([
      { id: 1, a: 'x' },
      { id: 2, a: 'y' },
    ]).toDF();
    const right = parsed([
      { id: 2, b: 'p' },
      { id: 3, b: 'q' },
    ]).toDF();
    const known = sc.createDataFrame([
      { id: 2, k: 5 },
      { id: 4, k: 6 },
    ]);

    test("a Dataset's own column, or an alias's, is looked up on that side alone", async () => {
      await expectRows(left.join(right, left.col('id').eq(right.col('id'))).select('a', 'b'), [{ a: 'y', b: 'p' }]);
      await expectRows(known.join(right, known.col('id').eq(right.col('id'))).select('k', 'b'), [{ k: 5, b: 'p' }]);
      const pairs = left
        .alias('l')
        .withColumn('z', F.lit(0))
        .join(right.alias('r'), F.col('l.id').eq(F.col('r.id')), 'left');
      await expectRows(pairs.select('l.a', 'r.id'), [
        { a: 'x', id: null },
        { a: 'y', id: 2 },
      ]);
    });

    test('a key is still the column of the side that it is taken from, and of no other', async () => {
      const joined = left.join(right, 'id', 'left');
      await expectRows(joined.select(left.col('id'), right.col('b')), [
        { id: 1, b: null },
        { id: 2, b: 'p' },
      ]);
      expect(() => joined.select(right.col('id'))).toThrow(/no column 'id' from the Dataset/);
    });

    test('the rows of an outer join have the properties of the side that they lack', async () => {
      const rows = [
        { id: 1, a: 'x', b: null },
        { id: 2, a: 'y', b: 'p' },
        { id: 3, a: null, b: 'q' },
      ];
      expect(await left.join(right, 'id', 'full').orderBy('id').collect()).toStrictEqual(rows);
      const renamed = right.withColumnRenamed('id', 'other');
      expect(await left.join(renamed, F.col('id').eq(F.col('other')), 'left').collect()).toStrictEqual([
        { id: 1, a: 'x', other: null, b: null },
        { id: 2, a: 'y', other: 2, b: 'p' },
      ]);
    });

    test('a union keeps the properties as columns', async () => {
      const marked = left.withColumn('z', F.lit(0));
      const rows = await marked.collect();
      expect(await marked.union(marked).collect()).toStrictEqual([...rows, ...rows]);
      await expectRows(marked.unionByName(marked).agg(F.sum('id').as('n')), [{ n: 6 }]);
      const last = { z: 1, id: 9, a: 'w' };
      expect(await marked.unionByName(sc.createDataFrame([last])).collect()).toStrictEqual([...rows, last]);
      expect(await marked.union(parsed([last]).toDF()).collect()).toStrictEqual([...rows, last]);
      expect(await left.unionByName(known.limit(1), { allowMissingColumns: true }).collect()).toStrictEqual([
        { id: 1, a: 'x', k: null },
        { id: 2, a: 'y', k: null },
        { id: 2, a: null, k: 5 },
      ]);
    });

    test("in SQL, a property is not mistaken for a subquery's column or for an alias", async () => {
      const sql = (text) => sc.sql(text, { l: left, r: right });
      await expectRows(sql('SELECT id FROM l WHERE id IN (SELECT id FROM r)'), [{ id: 2 }]);
      await expectRows(sql('SELECT id + 10 AS id, id + 1 AS next FROM l LIMIT 1'), [{ id: 11, next: 2 }]);
      await expectRows(sql('SELECT id * 0 AS id, count(*) AS n FROM l GROUP BY id'), [
        { id: 0, n: 1 },
        { id: 0, n: 1 },
      ]);
      await expectRows(sql('SELECT l.id * 0 AS zero, count(*) AS n FROM l GROUP BY zero'), [{ zero: 0, n: 2 }]);
      await expectRows(sql('SELECT l.a FROM l GROUP BY a ORDER BY a DESC'), [{ a: 'y' }, { a: 'x' }]);
      const t = parsed([
        { key: 'b', value: 1 },
        { key: 'a', value: 2 },
        { key: 'c', value: 1 },
      ]).toDF();
      await expectRows(sc.sql('SELECT value, count(*) AS n FROM t GROUP BY t.value ORDER BY 1', { t }), [
        { value: 1, n: 2 },
        { value: 2, n: 1 },
      ]);
      await expectRows(sc.sql('SELECT * FROM t ORDER BY value DESC LIMIT 1', { t }), [{ key: 'a', value: 2 }]);
      await expectRows(sc.sql('SELECT sum(value) AS n FROM t', { t: parsed([1, 2]).toDF() }), [{ n: 3 }]);
      for (const from of ["l PIVOT (sum(id) FOR a IN ('x'))", 'l NATURAL JOIN r', 'l UNPIVOT (v FOR n IN (id))'])
        expect(() => sql(`SELECT * FROM ${from}`)).toThrow(/needs columns that are known/);
    });
  });

  test('a spread keeps the types of the columns that it copies', async () => {
    const at = new Date('2024-01-01T10:00Z');
    const visits = sc.createDataFrame([{ city: 'Oslo', at, n: 1 }]);
    const lowered = visits.map((row) => ({ ...row, city: row.city.toLowerCase(), year: row.at.getUTCFullYear() }));
    expect(typesOf(lowered)).toBe('city any, at timestamp, n integer, year any');
    await expectRows(lowered, [{ city: 'oslo', at, n: 1, year: 2024 }]);
    expect(typesOf(visits.map(({ city, ...rest }) => ({ ...rest })))).toBe('at timestamp, n integer');
    expect(typesOf(visits.flatMap((row) => [1, 2].map((i) => ({ i, ...row }))))).toBe(
      'i any, city string, at timestamp, n integer',
    );
  });

  test('a spread shows what the function did to the row', async () => {
    const visits = sc.createDataFrame([{ at: new Date('2024-01-01T10:00Z'), n: 1 }]);
    const moved = visits.map((row) => {
      row.at.setUTCHours(11);
      return { ...row };
    });
    await expectRows(moved, [{ at: new Date('2024-01-01T11:00Z'), n: 1 }]);
    const changed = visits.map((row) => ({ was: row.n++, ...row })).select('was', 'n');
    await expectRows(changed, [{ was: 1, n: 2 }]);
  });
});

test.each(['parquet', 'arrow'])('%s waits for the first value of a column that has no type', async (format) => {
  const { sc } = watched({}, {});
  const path = join(folder, `late.${format}`);
  const rows = sc.range(140_000).map(({ id }) => ({ at: id < 139_999 ? null : new Date(5) }));
  await rows.write[format](path);
  const read = await sc.read[format](path);
  expect(typesOf(read)).toBe('at timestamp');
  expect(await read.filter(F.col('at').isNotNull()).collect()).toEqual([{ at: new Date(5) }]);
});

test('a value that comes later than a writer can wait is an error', async () => {
  const { sc } = watched({}, {});
  const rows = sc.range(2_200_000).map(({ id }) => ({ at: id < 2_199_999 ? null : new Date(5) }));
  const error = await failure(() => rows.write.arrow(join(folder, 'too-late.arrow')));
  expect(error).toMatchObject({ code: 'TYPE_MISMATCH', message: expect.stringContaining('give its type') });
});
