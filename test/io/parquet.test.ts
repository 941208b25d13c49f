import fc from 'fast-check';
import { parquetReadObjects } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it } from 'vitest';
import { openTable } from '../../src/io/index.ts';
import { batchesOf, load } from './tables.ts';

it('reads the same values as hyparquet, across pages, row groups and encodings', async () => {
  const row = fc.record({
    n: fc.option(fc.integer({ min: -300, max: 300 })),
    few: fc.option(fc.constantFrom('a', 'é', '')),
    text: fc.string(),
    d: fc.option(fc.constantFrom(0.5, 1e300)),
    flag: fc.option(fc.boolean()),
  });
  const types = { n: 'INT32', few: 'STRING', text: 'STRING', d: 'DOUBLE', flag: 'BOOLEAN' } as const;
  const sizes = fc.record({
    pageSize: fc.integer({ min: 8, max: 400 }),
    rowGroupSize: fc.integer({ min: 1, max: 300 }),
  });
  const encodings = fc.constantFrom(undefined, 'PLAIN', 'RLE_DICTIONARY', 'DELTA_BINARY_PACKED');
  const property = fc.asyncProperty(
    fc.array(row, { minLength: 1, maxLength: 300, size: 'max' }),
    sizes,
    encodings,
    async (rows, layout, encoding) => {
      const columnData = Object.entries(types).map(([name, type]) => {
        return {
          name,
          type,
          data: rows.map((values) => values[name as keyof typeof types]),
          encoding: name === 'n' ? encoding : undefined,
        };
      });
      const file = parquetWriteBuffer({ columnData, ...layout });
      expect((await load('parquet', file, {}, { tuning: { batchRows: 50 } })).rows).toEqual(
        await parquetReadObjects({ file, compressors }),
      );
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 25 });
});

it.each([true, false])('reads 64-bit integers as numbers only if all are safe (statistics: %s)', async (statistics) => {
  const columnData = [
    { name: 'safe', data: [-(2n ** 53n) + 1n, null, 5n] },
    { name: 'wide', data: [1n, null, -(2n ** 53n)] },
  ];
  const { types, rows } = await load('parquet', parquetWriteBuffer({ columnData, statistics, rowGroupSize: 2 }));
  expect(types).toEqual({ safe: 'integer', wide: 'bigint' });
  expect(rows.flatMap(Object.values)).toEqual([-Number.MAX_SAFE_INTEGER, 1n, null, null, 5, -(2n ** 53n)]);
});

it('gives a split for each row group of a real file, with codes for text and 32-bit integers', async () => {
  const table = await openTable('parquet', 'node_modules/vega-datasets/data/flights-3m.parquet');
  expect([table.rows, table.splits.length]).toEqual([3_000_000, 11]);
  const [first] = await batchesOf({ ...table, splits: table.splits.slice(0, 1) }, ['origin', 'delay', 'date']);
  expect(first.items).toMatchObject([
    { kind: 'string', values: expect.any(Int32Array), valid: undefined },
    { kind: 'number', values: expect.any(Int32Array), valid: undefined },
    { kind: 'date', values: expect.objectContaining({ 0: Date.parse('2001-01-01T00:01Z') }) },
  ]);
});

it('keeps the top bit of unsigned 32-bit deltas as DuckDB writes them', async () => {
  const base64 = [
    'UEFSMRUAFTAVMCwVBhUKFQYVBgAAAgAAAAYBgBAIA/7///8fAQAAAAAAAAAAFQQZLDUAGA1kdWNrZGJfc2NoZW1hFQIAFQIlAhgBdSUaABYGGR',
    'wZHCYAHBUCGRUKGRgBdRUAFgYWUhZSJgg8NgAoBP////8YBP3///8REQAAABZSFgYmCBZSACgoRHVja0RCIHZlcnNpb24gdjEuNS42IChidWls',
    'ZCAwNjljYzlmOWI1KRkcHAAAAIsAAABQQVIx',
  ].join('');
  expect((await load('parquet', Buffer.from(base64, 'base64'))).rows.map(({ u }) => 2 ** 32 - Number(u))).toEqual([
    1, 2, 3,
  ]);
});

it('calls a required column of JSON nullable, since its text can be null', async () => {
  const data = [1, NaN]; // JSON spells NaN as null.
  const file = parquetWriteBuffer({ columnData: [{ name: 'v', type: 'JSON', nullable: false, data }] });
  expect((await load('parquet', file)).rows).toEqual([{ v: 1 }, { v: null }]);
  expect((await openTable('parquet', file)).schema).toEqual([{ name: 'v', type: 'any', nullable: true }]);
});
