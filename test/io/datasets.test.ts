import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { afterAll, describe, expect, test } from 'vitest';
import * as F from '../../src/functions.ts';
import { failure, ON_WORKERS, TINY, watched } from '../support.ts';

const folder = mkdtempSync(join(tmpdir(), 'foldspar-test-'));
afterAll(() => rmSync(folder, { recursive: true }));
const at = (name: string) => join(folder, name);
const bytes = (text: string) => new TextEncoder().encode(text);

const SMALL = { splitBytes: 400, windowBytes: 64 };
const ROWS = Array.from({ length: 200 }, (_, i) => ({
  city: ['Oslo', 'Lima,\n"PE"', 'Köln'][i % 3],
  price: i % 7 === 0 ? null : i / 4,
  sold: new Date(Date.UTC(2024, 0, 1, i, 1)),
}));
type Sale = (typeof ROWS)[number];
const totalOf = (city: string) => ROWS.reduce((sum, row) => sum + (row.city === city ? (row.price ?? 0) : 0), 0);

describe.each([
  ['the calling thread', { threads: 1 }, TINY, 'calling thread'],
  ['workers', { threads: 2 }, ON_WORKERS, 'worker thread'],
  ['plain JavaScript', { kernels: false }, TINY, 'calling thread'],
] as const)('on %s', (mode, options, tuning, place) => {
  test.each(['csv', 'json', 'parquet', 'arrow'] as const)('%s reads back and aggregates', async (format) => {
    const { sc, stages } = watched(options, { ...tuning, ...SMALL });
    for (const half of [0, 1]) {
      const part = sc.createDataFrame(ROWS.slice(half * 100, half * 100 + 100));
      await part.write[format](at(`${mode}-${format}/${half}.${format}`));
    }
    const pins = format === 'json' ? ({ schema: { sold: 'timestamp' } } as object) : {};
    const sales = await sc.read[format]<Sale>(at(`${mode}-${format}`), pins);
    expect(await sales.collect()).toEqual(ROWS);
    expect(await sales.count()).toBe(200);
    const totals = sales.groupBy('city').agg(F.sum('price').as('total')).orderBy('city');
    expect(await totals.collect()).toEqual(
      ['Köln', 'Lima,\n"PE"', 'Oslo'].map((city) => ({ city, total: totalOf(city) })),
    );
    expect(stages()[0].tasks).toBeGreaterThan(1);
    expect(stages()[0].places).toContain(place);
    expect(totals.explain()).toContain(`read.${format}: columns city, price\n`);
  });

  test('a CSV file is surveyed by a job', async () => {
    const { sc, jobs, places } = watched(options, { ...tuning, ...SMALL });
    const table = await sc.read.csv(bytes(`n\n${'1\n'.repeat(999)}1.5\n`));
    expect([jobs[0].action, ...places()]).toEqual(['read.csv', place]);
    expect(await table.agg(F.sum('n').as('n')).collect()).toEqual([{ n: 1000.5 }]);
  });

  test('textFile opens its file at the first action, and tries again if that fails', async () => {
    const { sc, places } = watched(options, { ...tuning, ...SMALL });
    const lines = sc.textFile(at(`${mode}.txt`), 3);
    const counts = lines.flatMap((line) => line.split(' ')).map((word): [string, number] => [word, 1]);
    expect((await failure(() => counts.count())).code).toBe('FILE_NOT_FOUND');
    writeFileSync(at(`${mode}.txt`), 'to be or\r\nnot to be\n'.repeat(50));
    const found = await counts.reduceByKey((a, b) => a + b).collectAsMap();
    expect(Object.fromEntries(found)).toEqual({ to: 100, be: 100, or: 50, not: 50 });
    expect(places()).toContain(place);
    expect(await lines.take(2)).toEqual(['to be or', 'not to be']);
    expect((await lines.glom().collect()).map((part) => part.length > 20)).toEqual([true, true, true]);
  });
});

test('textFile never gives the rest of a stream that failed as if it were all', async () => {
  const lines = watched().sc.textFile(Readable.from(['a\n', 7, 'b\n']));
  for (const _ of [1, 2]) expect((await failure(() => lines.collect())).code).toBe('INVALID_ARGUMENT');
});

test('key=value folders are columns', async () => {
  const { sc } = watched();
  const folders = ['y=2023/d=2023-01-31/c=007', 'y=2024/d=2024-02-29/c=a%2Fb', 'y=__HIVE_DEFAULT_PARTITION__'];
  for (const [i, name] of folders.entries()) await sc.range(i, i + 1).write.csv(at(`keyed/${name}/part.csv.gz`));
  const table = await sc.read.csv(at('keyed'));
  expect(await table.collect()).toEqual([
    { id: 0, y: 2023, d: new Date('2023-01-31'), c: '007' },
    { id: 1, y: 2024, d: new Date('2024-02-29'), c: 'a/b' },
    { id: 2, y: null, d: null, c: null },
  ]);
  expect(await table.agg(F.sum('y').as('y')).collect()).toEqual([{ y: 4047 }]);
  expect((await sc.read.csv(at('keyed/y=2023'))).columns).toEqual(['id', 'd', 'c']);
});

test('a step that holds rows keeps them when the reader moves on', async () => {
  const { sc } = watched({}, { ...TINY, ...SMALL });
  const rows = sc.createDataFrame(ROWS);
  await rows.write.csv(at('held.csv'));
  const holders = (sales: typeof rows) => [
    sales.orderBy(F.col('price').desc()),
    sales.orderBy('price').limit(50),
    sales.join(sales.select('sold', F.col('city').as('again')), 'sold'),
    sales.crossJoin(sales.select(F.col('price').as('other')).limit(40)),
    sales.groupBy('city').agg(F.collectList('sold'), F.first('sold'), F.last('sold'), F.median('price')),
    sales.withColumn('before', F.lag('city').over(F.Window.partitionBy('city').orderBy('sold'))),
    sales.rdd.glom(),
    sales.select('*').cache(),
  ];
  const sorted = async (held: { collect(): Promise<unknown[]> }) =>
    (await held.collect())
      .flat()
      .map((row) => JSON.stringify(row))
      .sort();
  const expected = holders(rows);
  for (const [i, held] of holders(await sc.read.csv<Sale>(at('held.csv'))).entries())
    expect(await sorted(held)).toEqual(await sorted(expected[i]));
});

test('many small files are one task', async () => {
  const { sc, stages } = watched();
  const table = await sc.read.csv(Array.from({ length: 300 }, (_, i) => bytes(`n\n${i}\n`)));
  expect(await table.agg(F.sum('n').as('n')).collect()).toEqual([{ n: 44_850 }]);
  expect(stages()[0].tasks).toBe(1);
});

test('a header-only file, or an empty column, suits every aggregate', async () => {
  const { sc } = watched();
  const all = [F.sum, F.avg, F.min, F.max, F.stddev, F.median, F.count, F.countDistinct].map((of) => of('v' as string));
  const results = async (text: string) =>
    (
      await (
        await sc.read.csv(bytes(text))
      )
        .groupBy('k')
        .agg(...all)
        .collect()
    ).map(Object.values);
  expect(await results('k,v\n')).toEqual([]);
  expect(await results('k,v\na,\n')).toEqual([['a', null, null, null, null, null, null, 0, 0]]);
});

test('an aborted signal cancels a read, and a write, which leaves nothing', async () => {
  const { sc } = watched();
  const controller = new AbortController();
  const { signal } = controller;
  const rows = sc.range(1000).filter(({ id }) => id < 500 || controller.abort());
  expect((await failure(() => rows.write.csv(at('cancelled/out.csv'), { signal }))).code).toBe('CANCELLED');
  expect(readdirSync(at('cancelled'))).toEqual([]);
  expect((await failure(() => sc.read.csv(bytes('a\n1\n'), { signal }))).code).toBe('CANCELLED');
});

test('a signal cancels the read of a stream that has stalled', async () => {
  const reading = () => watched().sc.read.csv(new ReadableStream(), { signal: AbortSignal.timeout(20) });
  expect((await failure(reading)).code).toBe('CANCELLED');
});

test('a Dataset whose columns follow from its elements is written with them', async () => {
  const { sc } = watched();
  const square = (id: number) => ({ id, square: id * id });
  const squares = sc.range(3).map(({ id }) => square(id));
  await squares.write.csv(at('squares.csv'));
  expect(readFileSync(at('squares.csv'), 'utf8')).toBe('id,square\n0,0\n1,1\n2,4\n');
});

test('bad options are refused before anything is written', async () => {
  const { sc } = watched();
  for (const options of [null, 'x', { signal: 1 }, { delimiter: ';' }] as never[]) {
    expect((await failure(() => sc.read.csv(bytes('a\n'), options))).code).toBe('INVALID_ARGUMENT');
    expect((await failure(() => sc.range(1).write.csv(at('never.csv'), options))).code).toBe('INVALID_ARGUMENT');
  }
  expect(existsSync(at('never.csv'))).toBe(false);
});
