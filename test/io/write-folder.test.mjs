import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { parquetMetadata } from 'hyparquet';
import { afterAll, describe, expect, test } from 'vitest';
import * as F from '../../src/functions.ts';
import { failure, ON_WORKERS, TINY, watched } from '../support.ts';
import { scratchFolders } from './tables.ts';

const newFolder = scratchFolders();
const warnings = [];
const { sc } = watched({ onWarning: (warning) => warnings.push(warning) });
const threads = watched({ threads: 2 }, ON_WORKERS);
afterAll(() => threads.sc.stop());

const ROWS = Array.from({ length: 60 }, (_, id) => ({
  id,
  note: id % 7 ? `note ${id}` : null,
  year: 2020 + (id % 3),
  shop: [null, 'north', 'south'][(id >> 2) % 3],
}));
const salesOn = (context) => context.createDataFrame(ROWS, undefined, 4);
const sales = salesOn(sc);
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .sort();
const partsIn = (folder) => filesIn(folder).filter((name) => name !== '_SUCCESS');
const rowsIn = async (folder, format = 'parquet') => (await sc.read[format](folder)).orderBy('id').collect();

describe.each(['csv', 'json', 'parquet', 'arrow'])('%s', (format) => {
  test('partitionBy gives a folder for each value, which reads back as the same rows', async () => {
    const out = join(newFolder(), 'sales');
    await sales.write[format](out, { partitionBy: ['year', 'shop'] });
    expect(readdirSync(out).sort()).toEqual(['_SUCCESS', 'year=2020', 'year=2021', 'year=2022']);
    expect(readdirSync(join(out, 'year=2020')).sort()).toEqual(
      ['__HIVE_DEFAULT_PARTITION__', 'north', 'south'].map((shop) => `shop=${shop}`),
    );
    expect(await rowsIn(out, format)).toEqual(ROWS);
    expect(readdirSync(join(out, '..'))).toEqual(['sales']);
  });

  test('a slash gives a part for each partition, and append adds its rows after those', async () => {
    const out = newFolder();
    await sales.write[format](`${out}/`, { mode: 'overwrite' });
    expect(partsIn(out)).toHaveLength(4);
    await sales.limit(2).write[format](out, { mode: 'append' });
    expect(await (await sc.read[format](out)).collect()).toEqual([...ROWS, ...ROWS.slice(0, 2)]);
  });
});

test('workers write the same parts as one thread does', async () => {
  const [here, there] = [join(newFolder(), 'a'), join(newFolder(), 'b')];
  await sales.write.parquet(here, { partitionBy: 'shop' });
  await salesOn(threads.sc).write.parquet(there, { partitionBy: 'shop' });
  expect(threads.places()).toEqual(['worker thread']);
  const contents = (folder) => partsIn(folder).map((name) => readFileSync(join(folder, name)));
  expect(contents(there)).toEqual(contents(here));
});

test.each([
  ['a part is full', watched({}, { ...TINY, partBytes: 1 }), []],
  ['its rows outgrow memory', watched({ memoryLimit: 1 }), ['year']],
])('a task begins more parts when %s', async (_when, context, partitionBy) => {
  const out = join(newFolder(), 'sales');
  await context.sc.createDataFrame(ROWS, undefined, 1).write.csv(out, { partitionBy });
  expect(partsIn(out).length).toBeGreaterThan(new Set(partsIn(out).map(dirname)).size);
  expect(await rowsIn(out, 'csv')).toEqual(ROWS);
});

test('no value or name leads out of the folder, and each reads back', async () => {
  const parent = newFolder();
  const texts = ['..', '../../up', '/root', 'a\\b', 'a=b', '100%', '%41', 'two\nlines', '\0', ' é😀 ', '*', '_x', '.'];
  for (const name of ['key', '../k', '_k', '.k', 'k=1']) {
    const rows = texts.map((text, id) => ({ id, [name]: text }));
    await sc.createDataFrame(rows).write.json(join(parent, 'out'), { partitionBy: name, mode: 'overwrite' });
    expect(filesIn(parent).filter((file) => !/^out\/([^/]+\/part-[^/]+|_SUCCESS)$/.test(file))).toEqual([]);
    expect(await rowsIn(join(parent, 'out'), 'json')).toEqual(rows);
  }
});

test('a date names a folder as in Spark, and empty text goes with null, with a warning', async () => {
  const out = join(newFolder(), 'out');
  await sc.createDataFrame([{ id: 1, day: new Date(0), text: '' }]).write.csv(out, { partitionBy: ['day', 'text'] });
  expect(partsIn(out)[0]).toMatch(/^day=1970-01-01\/text=__HIVE_DEFAULT_PARTITION__\/part-/);
  expect(warnings.splice(0)).toMatchObject([
    { code: 'SUSPECT_VALUE', message: expect.stringContaining('column text') },
  ]);
});

test.each(['parquet', 'arrow'])(
  'parts of %s agree on nested columns, whichever values each of them has',
  async (format) => {
    const out = join(newFolder(), 'out');
    const rows = [
      { id: 0, tags: null, point: { x: 1, y: null }, k: 1 },
      { id: 1, tags: [], point: { x: null, y: 'up' }, k: 2 },
      { id: 2, tags: ['a'], point: null, k: 3 },
    ];
    await threads.sc.createDataFrame(rows, undefined, 2).write[format](out, { partitionBy: 'k' });
    expect(partsIn(out)).toHaveLength(3);
    expect(await rowsIn(out, format)).toEqual(rows);
  },
);

test('rows are computed once if the parts agree anyway', async () => {
  const calls = sc.accumulator();
  const table = sc.createDataFrame([1, 2].map((k) => ({ tags: [k], k }))).filter(() => calls.add(1) ?? true);
  await table.write.parquet(join(newFolder(), 'out'), { partitionBy: 'k' });
  expect(calls.value).toBe(2);
});

test('a table with no rows keeps its columns', async () => {
  const out = join(newFolder(), 'out/');
  await sales.filter(F.col('id').lt(0)).write.parquet(out);
  expect((await sc.read.parquet(out)).columns).toEqual(sales.columns);
});

test('an overwritten folder keeps its permissions', async () => {
  const out = join(newFolder(), 'out/');
  mkdirSync(out, { mode: 0o700 });
  await sales.write.csv(out, { mode: 'overwrite' });
  expect(statSync(out).mode & 0o777).toBe(0o700);
});

test('a folder can be overwritten with what is read from it', async () => {
  const out = join(newFolder(), 'out');
  await sales.write.parquet(out, { partitionBy: 'year' });
  await (await sc.read.parquet(out))
    .filter(F.col('year').eq(2021))
    .write.parquet(out, { partitionBy: 'year', mode: 'overwrite' });
  expect(await rowsIn(out)).toEqual(ROWS.filter(({ year }) => year === 2021));
  expect(readdirSync(out).sort()).toEqual(['_SUCCESS', 'year=2021']);
});

describe.each(['overwrite', 'append'])('with mode %s, the folder is as it was after', (mode) => {
  async function expectUnchanged(code, write) {
    const parent = newFolder();
    const out = join(parent, 'out');
    await sales.write.parquet(out, { partitionBy: 'shop' });
    const before = filesIn(parent);
    expect((await failure(() => write(out))).code).toBe(code);
    expect(filesIn(parent)).toEqual(before);
    expect(readdirSync(parent)).toEqual(['out']);
  }

  test.each([sc, threads.sc])('a task fails', (context) => {
    const failing = salesOn(context).filter(({ id }) => id < 40 || id.absent.field);
    return expectUnchanged('CALLBACK_FAILED', (out) => failing.write.parquet(out, { partitionBy: 'shop', mode }));
  });

  test('the write is cancelled', () => {
    const controller = new AbortController();
    const context = watched({ onProgress: ({ done }) => done === 2 && controller.abort() });
    const options = { partitionBy: 'shop', mode, signal: controller.signal };
    return expectUnchanged('CANCELLED', (out) => salesOn(context.sc).write.parquet(out, options));
  });

  test('the commit fails halfway, at a name that is too long', () => {
    const table = sc.createDataFrame({ id: [1, 2], shop: ['north', 'x'.repeat(300)] });
    return expectUnchanged('IO_FAILED', (out) => table.write.parquet(out, { partitionBy: 'shop', mode }));
  });
});

test('a write that cannot be right is refused, and touches nothing', async () => {
  const parent = newFolder();
  const [file, folder, fresh] = ['file', 'folder', 'fresh'].map((name) => join(parent, name));
  writeFileSync(file, '');
  mkdirSync(folder);
  const lists = sc.createDataFrame([{ id: 1, tags: ['a'] }]);
  for (const [code, table, target, options] of [
    ['FILE_EXISTS', sales, folder, { partitionBy: 'year' }],
    ['INVALID_ARGUMENT', sales, folder, { mode: 'overwrite' }],
    ['INVALID_ARGUMENT', sales, file, { mode: 'append' }],
    ['INVALID_ARGUMENT', sales, new WritableStream(), { partitionBy: 'year' }],
    ['UNKNOWN_COLUMN', sales, fresh, { partitionBy: 'month' }],
    ['INVALID_ARGUMENT', sales, fresh, { partitionBy: ['year', 'year'] }],
    ['INVALID_ARGUMENT', sales, fresh, { partitionBy: sales.columns }],
    ['INVALID_ARGUMENT', sales, fresh, { compression: 'snappy' }],
    ['INVALID_ARGUMENT', lists, fresh, { partitionBy: 'tags' }],
    ['INVALID_ARGUMENT', sales, 's3://name:word@bucket/key', {}],
  ]) {
    const error = await failure(() => table.write.csv(target, options));
    expect([error.code, error.message.includes('word@')], error.message).toEqual([code, false]);
  }
  expect(readdirSync(parent, { recursive: true }).sort()).toEqual(['file', 'folder']);
});

test('a folder that holds the working directory is not overwritten', async () => {
  const [parent, before] = [newFolder(), process.cwd()];
  mkdirSync(join(parent, 'inner'));
  process.chdir(join(parent, 'inner'));
  const error = await failure(() => sales.write.csv(`${parent}/`, { mode: 'overwrite' })).finally(() =>
    process.chdir(before),
  );
  expect(error.message).toContain('working directory');
});

test('gzip compresses a text file, or each part, which it names', async () => {
  const out = newFolder();
  await sales.write.csv(join(out, 'one.csv'), { compression: 'gzip' });
  await sales.write.json(join(out, 'parts/'), { compression: 'gzip' });
  expect(String(gunzipSync(readFileSync(join(out, 'one.csv'))))).toMatch(/^id,note,year,shop\n/);
  expect(partsIn(join(out, 'parts')).map((name) => name.replace(/^part-[^.]*/, ''))).toEqual(Array(4).fill('.json.gz'));
  expect(await rowsIn(join(out, 'parts'), 'json')).toEqual(ROWS);
});

test.each([
  ['snappy', 'SNAPPY'],
  ['gzip', 'GZIP'],
  ['none', 'UNCOMPRESSED'],
])("Parquet's compression %s applies to flat and nested columns", async (compression, codec) => {
  const path = join(newFolder(), 'out.parquet');
  const rows = ROWS.map(({ id }) => ({ id, list: [id] }));
  await sc.createDataFrame(rows).write.parquet(path, { compression });
  const [{ columns }] = parquetMetadata(new Uint8Array(readFileSync(path)).buffer).row_groups;
  expect(columns.map(({ meta_data }) => meta_data.codec)).toEqual([codec, codec]);
  expect(await rowsIn(path)).toEqual(rows);
});

test("a timestamp names its folder by the context's clocks, so a cast reads it back", async () => {
  const [folder, local] = [newFolder(), watched({ timeZone: 'America/New_York' }).sc];
  const at = new Date('2024-01-01T03:00Z');
  await local.createDataFrame([{ at, n: 1 }]).write.csv(folder, { partitionBy: 'at', mode: 'overwrite' });
  expect(partsIn(folder).map(dirname)).toEqual(['at=2023-12-31 22%3A00%3A00']);
  expect(await (await local.read.csv(folder)).select(F.col('at').cast('timestamp')).collect()).toEqual([{ at }]);
});
