import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as F from 'foldspar/functions';
import { afterAll, describe, expect, test } from 'vitest';
import { Context } from '../../src/api/context/context.ts';
import { planOf } from '../plan/support.mjs';

const folder = mkdtempSync(join(tmpdir(), 'foldspar-nested-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TINY = { compileRows: 0, morselRows: 4 };
const sc = new Context({ threads: 1 }, TINY);
const ROWS = Array.from({ length: 30 }, (_, id) => ({
  id,
  at:
    id % 7 === 3
      ? null
      : { city: ['Gent', 'Oslo', null][id % 3], zip: id * 10, geo: id % 4 ? { lat: id + 0.5 } : null },
  tags: ['a', 'b', 'c'].slice(id % 4),
}));

const QUERIES = {
  'a grouping': (t) => t.groupBy('at.city').agg(F.sum('at.geo.lat')).orderBy('city'),
  'a filter, a sort and a limit': (t) =>
    t.filter(F.col('at.zip').gt(50)).orderBy(F.col('at.geo.lat').desc()).limit(9).select('at.city'),
  'a renamed struct': (t) => t.select(F.col('at').as('place'), 'id').filter(F.col('id').gt(3)).select('place.geo.lat'),
  'a window': (t) => t.withColumn('n', F.rowNumber().over(F.Window.orderBy('id'))).select('n', 'at.zip'),
  'an explode': (t) => t.select('at', F.posexplode('tags')).select('pos', 'at.city', 'col'),
  'both sides of an outer join': (t) =>
    t
      .alias('l')
      .join(t.alias('r'), F.col('l.at.zip').eq(F.col('r.id')), 'left')
      .select('l.id', 'l.at.city', 'r.at.geo.lat')
      .orderBy('id'),
};

describe.each(['json', 'parquet', 'arrow'])('fields of a %s file', async (format) => {
  const path = join(folder, `rows.${format}`);
  await sc.createDataFrame(ROWS).write[format](path);
  const plain = new Context({ threads: 1, kernels: false }, { optimizes: false }).createDataFrame(ROWS);

  test.each(Object.entries(QUERIES))('are read without their struct through %s', async (_, query) => {
    const pruned = query(await sc.read[format](path));
    expect(await pruned.collect()).toEqual(await query(plain).collect());
    const read = planOf(pruned).flatMap(
      (line) => /scan [^:]*: ([^[]*?)(?: where .*)?$/.exec(line)?.[1].split(', ') ?? [],
    );
    expect(
      read.filter((name) => name.startsWith('at.')),
      planOf(pruned).join('\n'),
    ).not.toEqual([]);
    expect(read).not.toContain('at');
  });

  test('can be read beside the whole struct, and on workers', async () => {
    const threaded = new Context({ threads: 2 }, { parallelMillis: 0, splitBytes: 200 });
    const query = (t) => t.select('at', 'at.geo', 'at.geo.lat').collect();
    expect(await query(await threaded.read[format](path))).toEqual(await query(plain));
    await threaded.stop();
  });
});

test('a column with a dot in its name wins over a path, and fields may have dots too', async () => {
  const table = sc.createDataFrame([{ 'a.b': 1, a: { b: 2, 'c.d': 3 }, 'x.y': { z: 4 } }]);
  expect(await table.select('a.b', F.col('a').getField('b').as('inner'), 'a.c.d', 'x.y.z').collect()).toEqual([
    { 'a.b': 1, inner: 2, 'c.d': 3, z: 4 },
  ]);
  expect(await table.select('a.*').collect()).toEqual([{ b: 2, 'c.d': 3 }]);
});

test('fields in memory have types, and a wrong name is refused with the right ones', () => {
  const table = sc.createDataFrame(ROWS);
  expect(table.select('at.zip', 'at.geo.lat', F.explode('tags')).schema.map(({ type }) => type)).toEqual([
    'integer',
    'double',
    'string',
  ]);
  expect(() => table.select('at.town')).toThrow("at has no field 'town'. Fields: city, zip, geo.");
});

test('paths lead into values of unknown types, but not to what objects inherit', async () => {
  const literal = sc.range(2).map(({ id }) => ({ a: id ? { b: id } : null, m: new Map([['k', id]]) }));
  expect(await literal.select('a.b', 'a.constructor', F.col('m').getItem('k').as('k')).collect()).toEqual([
    { b: null, constructor: null, k: 0 },
    { b: 1, constructor: null, k: 1 },
  ]);
  const open = sc.range(2).map(({ id }) => JSON.parse(`{"a":{"b":${id}}}`));
  expect(await open.select(F.col('a.b').as('b')).collect()).toEqual([{ b: 0 }, { b: 1 }]);
  await expect(open.select('a.c').collect()).rejects.toMatchObject({ code: 'UNKNOWN_COLUMN' });
});

test('no two rows share an array', async () => {
  const rows = await sc
    .createDataFrame({ s: Array(20).fill('a b') })
    .select(F.split('s', ' ').as('parts'), F.array(1).as('one'))
    .collect();
  expect(new Set(rows.flatMap(Object.values)).size).toBe(40);
});

test('an array longer than a batch is exploded in order', async () => {
  const list = Array.from({ length: 23 }, (_, i) => i * 2);
  const rows = await sc
    .createDataFrame([{ list }, { list: [] }, { list }])
    .select(F.posexplode('list'))
    .collect();
  expect(rows).toEqual([...list, ...list].map((col) => ({ pos: col / 2, col })));
});

test('an array that may be null keeps the type of its elements', async () => {
  const some = sc.range(1).select(F.when(F.col('id').eq(0), F.array(F.col('id').divide(1))).as('list'));
  expect(some.select(F.explode('list')).schema[0].type).toBe('double');
  expect(await some.select(F.concatWs(',', 'list').as('text')).collect()).toEqual([{ text: '0.0' }]);
});
