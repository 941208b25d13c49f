import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import * as F from 'foldspar/functions';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it, vi } from 'vitest';
import type { Column } from '../../src/api/dataset/column.ts';
import { boundsOf } from '../../src/io/parquet/statistics.ts';
import { ThreadExecutor } from '../../src/runtime/workers/thread-executor.ts';
import { seeded, watched } from '../support.ts';
import { bytesOf, scratchFolders } from './tables.ts';

const newFolder = scratchFolders();

function contextOf(optimizes: boolean, options = {}) {
  const { sc, stages } = watched(options, { optimizes });
  return { sc, skipped: () => stages().reduce((rows, stage) => rows + stage.skippedRows, 0) };
}

const TEXTS = ['', 'a', 'b', `${'p'.repeat(70)}1`, `${'p'.repeat(70)}2`, 'é', '\uffee', '😀'];
const VALUES = {
  i: fc.integer({ min: -9, max: 9 }),
  big: fc.bigInt(-3n, 3n).map((n) => 2n ** 60n + n),
  d: fc.constantFrom(-Infinity, -1.5, -0, 0, 2, 7, Infinity, NaN),
  s: fc.constantFrom(...TEXTS),
  flag: fc.boolean(),
  at: fc.integer({ min: -3, max: 3 }).map((n) => new Date(n * 2e10)),
};
const TYPES = { i: 'INT32', big: 'INT64', d: 'DOUBLE', s: 'STRING', flag: 'BOOLEAN', at: 'TIMESTAMP' } as const;
const NAMES = Object.keys(VALUES) as (keyof typeof VALUES)[];
const ROWS = 60;

/** Each column has runs of its own, so that pages and row groups have narrow bounds. */
const files = fc
  .tuple(
    fc.tuple(
      ...NAMES.map((name) => fc.array(fc.option<unknown>(VALUES[name]), { minLength: 2, maxLength: 14, size: 'max' })),
    ),
    fc.record({ rowGroupSize: fc.integer({ min: 10, max: ROWS }), pageSize: fc.integer({ min: 4, max: 100 }) }),
    fc.record({
      columnIndex: fc.boolean(),
      offsetIndex: fc.constant(true),
      encoding: fc.constantFrom(undefined, 'PLAIN' as const),
    }),
  )
  .map(([runs, layout, options]) => {
    const rowsOf = (own: unknown[]) =>
      Array.from({ length: ROWS }, (_, row) => own[Math.floor((row * own.length) / ROWS)]);
    const columnData = NAMES.map((name, i) => ({ name, type: TYPES[name], data: rowsOf(runs[i]), ...options }));
    const numbers = Array.from({ length: ROWS }, (_, row) => row);
    const others = [
      { name: 'row', type: 'INT32' as const, data: numbers, offsetIndex: !options.encoding },
      { name: 'bytes', data: numbers.map((row) => Uint8Array.of(row)) },
    ];
    return parquetWriteBuffer({ columnData: [...columnData, ...others], ...layout });
  });

const COMPARISONS = ['eq', 'neq', 'lt', 'leq', 'gt', 'geq', 'eqNullSafe'] as const;
const { condition: conditions } = fc.letrec<{ condition: Column; test: Column }>((tie) => ({
  test: fc.constantFrom(...NAMES).chain((name) => {
    const [column, value] = [F.col(name), fc.option<unknown>(VALUES[name], { freq: 20 }) as fc.Arbitrary<never>];
    return fc.oneof(
      { weight: 5, arbitrary: fc.tuple(fc.constantFrom(...COMPARISONS), value).map(([how, to]) => column[how](to)) },
      fc.tuple(value, value).map(([low, high]) => column.between(low, high)),
      fc.array(value, { maxLength: 3 }).map((values) => column.isin(values)),
      fc.constantFrom(column.isNull(), column.isNotNull(), F.col('flag'), F.col('i').lt(F.col('d'))),
      fc.constantFrom(F.year('at').eq(1970), F.col('i').cast('double').gt(3.5), F.col('s').startsWith('p')),
    ) as fc.Arbitrary<Column>;
  }),
  condition: fc.oneof(
    { maxDepth: 2 },
    tie('test'),
    tie('condition').map((a) => a.not()),
    fc.tuple(tie('condition'), tie('condition')).map(([a, b]) => a.and(b)),
    fc.tuple(tie('condition'), tie('condition')).map(([a, b]) => a.or(b)),
  ),
}));

it.each([true, false])('gives the same rows whether or not it skips (kernels: %s)', async (kernels) => {
  const [plain, skipping] = [contextOf(false, { kernels }), contextOf(true, { kernels })];
  const seen = { groups: 0, pages: 0 };
  const property = fc.asyncProperty(files, fc.array(conditions, { minLength: 6, maxLength: 6 }), async (file, each) => {
    const [whole, narrowed] = await Promise.all([plain, skipping].map(({ sc }) => sc.read.parquet(file)));
    for (const condition of each) {
      const filtered = narrowed.filter(condition as never);
      expect(await filtered.collect()).toEqual(await whole.filter(condition as never).collect());
      const byGroups = Number(/skips (\d+) row/.exec(filtered.explain())?.[1] ?? 0);
      seen.groups += Number(byGroups > 0);
      seen.pages += Number(Number(skipping.skipped()) > byGroups);
    }
  });
  await fc.assert(property, seeded(kernels ? 16 : 6));
  expect(Math.min(seen.groups, seen.pages)).toBeGreaterThan(kernels ? 10 : 0);
});

const sequence = (from: number, length: number) => Array.from({ length }, (_, i) => from + i);

it('shows the filter and what it skips, and adds floats in the same order', async () => {
  const ids = sequence(0, 1000);
  const columnData = [
    { name: 'id', type: 'INT32' as const, data: ids },
    { name: 'x', data: ids.map((id) => 1 / (id + 0.1)) },
  ];
  const file = parquetWriteBuffer({ columnData, rowGroupSize: 100 });
  const [plain, skipping] = [false, true].map((optimizes) => watched({}, { optimizes, splitBytes: 4000 } as never).sc);
  const query = async (sc: typeof plain) =>
    (await sc.read.parquet(file)).withColumnRenamed('id', 'n').filter(F.col('n').between(250, 649)).agg(F.sum('x'));
  expect((await query(skipping)).explain()).toMatch(
    /scan read.parquet: x, id, where \(\(id >= 250\).*skips 500 rows in 5 parts/s,
  );
  expect(await (await query(skipping)).collect()).toEqual(await (await query(plain)).collect());
});

it("shows a user's function every row", async () => {
  const { sc, skipped } = contextOf(true);
  const file = parquetWriteBuffer({ columnData: [{ name: 'id', data: sequence(0, 10) }], rowGroupSize: 2 });
  let seen = 0;
  const firstFive = (await sc.read.parquet(file)).filter(() => seen++ < 5);
  expect(await firstFive.filter(F.col('id').gt(3)).collect()).toEqual([{ id: 4 }]);
  expect(skipped()).toBe(0);
});

it.each(['parquet', 'csv'] as const)(
  'skips key=value folders of %s by any condition on their names',
  async (format) => {
    const folder = newFolder();
    for (const [i, key] of [
      'year=2023/city=Oslo',
      'year=2024/city=Rome',
      'year=2024/city=__HIVE_DEFAULT_PARTITION__',
    ].entries()) {
      mkdirSync(join(folder, key), { recursive: true });
      const bytes =
        format === 'csv' ? `v\n${i}\n` : new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'v', data: [i] }] }));
      writeFileSync(join(folder, key, `part.${format}`), bytes);
    }
    const { sc, skipped } = contextOf(true);
    const table = await sc.read[format](folder);
    for (const [condition, v] of [
      [F.col('year').lt(2024), 0],
      [F.lower('city').eq('rome'), 1],
      [F.col('city').isNull(), 2],
    ] as const) {
      expect(await table.filter(condition).select('v').collect()).toEqual([{ v }]);
      expect(skipped()).toBe(2);
    }
  },
);

const int32 = (value: number) => new Uint8Array(Int32Array.of(value).buffer);
const double = (value: number) => new Uint8Array(Float64Array.of(value).buffer);
const TEXT = { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
const UNKNOWN = { min: undefined, max: undefined, mayHaveValue: true };

it.each([
  ['none', { type: 'INT32' }, {}, { ...UNKNOWN, mayHaveNull: true }],
  [
    "an old writer's integers",
    { type: 'INT32' },
    { min: int32(-1), max: int32(2), isSigned: true },
    { min: -1, max: 2 },
  ],
  [
    "an old writer's unsigned integers",
    { type: 'INT32', converted_type: 'UINT_32' },
    { min: int32(1), max: int32(2), isSigned: true },
    UNKNOWN,
  ],
  ["an old writer's text", TEXT, { min: bytesOf('a'), max: bytesOf('b'), isSigned: true }, UNKNOWN],
  ['bounds the wrong way round', { type: 'INT32' }, { min: int32(2), max: int32(1) }, UNKNOWN],
  ['bounds of the wrong size', { type: 'INT64' }, { min: int32(1), max: int32(2) }, UNKNOWN],
  ['NaN as a bound', { type: 'DOUBLE' }, { min: double(1), max: double(NaN) }, UNKNOWN],
  [
    'doubles with no count of NaN',
    { type: 'DOUBLE' },
    { min: double(1), max: double(2) },
    { max: 2, mayHaveNaN: true },
  ],
  ['text that is cut within a character', TEXT, { min: bytesOf('a'), max: bytesOf('é').subarray(0, 1) }, UNKNOWN],
  ['text that may be cut', TEXT, { min: bytesOf('a'), max: bytesOf('abcdefghijklmnop') }, { max: 'abcdefghijklmnoq' }],
])('trusts only what statistics prove: %s', (_, element, statistics, expected) => {
  const field = { name: 'v', type: 'any', nullable: true } as const;
  expect(boundsOf(statistics, 5, { name: 'v', ...element } as never, field)).toMatchObject(expected);
});

it('tells the executor only of the bytes that a job is sure to read', async () => {
  const data = Array.from({ length: 4000 }, (_, i) => i + 0.5);
  const columnData = ['a', 'b'].map((name) => ({ name, data, type: 'DOUBLE' as const, encoding: 'PLAIN' as const }));
  const path = join(newFolder(), 'effort.parquet');
  writeFileSync(path, new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 1000 })));
  const table = await contextOf(true).sc.read.parquet(path);
  const expected = vi.spyOn(ThreadExecutor.prototype, 'expect');
  const effortOf = async (action: Promise<unknown>) => action.then(() => expected.mock.lastCall?.[0] as number);
  const one = await effortOf(table.groupBy('a').count().collect());
  expect(one).toBeGreaterThan(data.length);
  expect(await effortOf(table.groupBy('a', 'b').count().collect())).toBe(2 * one);
  expect(await effortOf(table.filter(F.col('a').lt(1000)).groupBy('a').count().collect())).toBeLessThan(one / 3);
  expect(await effortOf(table.limit(5).groupBy('a').count().collect())).toBe(0);
  expect(await effortOf(table.first())).toBe(0);
  expected.mockRestore();
});
