import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { tableFromIPC } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import type { DataType } from '../../src/columns/schema.ts';
import {
  type CsvWriteOptions,
  encodeTable,
  type JsonWriteOptions,
  openTable,
  type WriteFormat,
  writeTable,
} from '../../src/io/index.ts';
import { asBatches, batchesOf, failure, load, type Row, schemaOf, scratchFolders } from './tables.ts';

const newFolder = scratchFolders();
const TYPES = {
  i: 'integer',
  d: 'double',
  w: 'bigint',
  b: 'boolean',
  s: 'string',
  day: 'date',
  at: 'timestamp',
} as const;
const SCHEMA = schemaOf(TYPES);
const ROWS: Row[] = [
  { i: 1, d: 0.1, w: 2n ** 63n - 1n, b: true, s: '\ufeffa,"b"\n😀 ', day: new Date(0), at: new Date(-1) },
  { i: null, d: null, w: null, b: null, s: null, day: null, at: null },
  {
    i: -(2 ** 53) + 1,
    d: 1e20,
    w: -1n,
    b: false,
    s: '',
    day: new Date('1900-03-01'),
    at: new Date('2024-02-29T01:02:03.456Z'),
  },
];

async function encoded(
  format: WriteFormat,
  types: Record<string, DataType>,
  rows: Row[],
  options?: CsvWriteOptions & JsonWriteOptions,
) {
  const chunks: Uint8Array[] = [];
  for await (const chunk of encodeTable(format, schemaOf(types), asBatches(schemaOf(types), rows), options))
    chunks.push(chunk);
  return Buffer.concat(chunks);
}

describe.each(['csv', 'json', 'parquet', 'arrow'] as const)('%s', (format) => {
  const options = format === 'json' ? ({ schema: { day: 'date', at: 'timestamp' } } as const) : {};

  it('reads back what was written, from plain values and from typed columns', async () => {
    const [first, second] = [join(newFolder(), 'new', 'first'), join(newFolder(), 'second')];
    await writeTable(format, first, SCHEMA, asBatches(SCHEMA, ROWS.slice(0, 1), [], ROWS.slice(1)));
    expect(await load(format, first, options)).toEqual({ types: TYPES, rows: ROWS });
    const typed = await batchesOf(await openTable(format, first, options));
    await writeTable(
      format,
      second,
      SCHEMA,
      (async function* () {
        yield* typed;
      })(),
    );
    expect(readFileSync(second)).toEqual(readFileSync(first));
  });

  it('writes a table with no rows', async () => {
    const { types, rows } = await load(format, await encoded(format, TYPES, []));
    expect([Object.keys(types), rows]).toEqual([format === 'json' ? [] : Object.keys(TYPES), []]);
  });

  it('refuses to overwrite unless asked, and keeps the old file when a write fails', async () => {
    const folder = newFolder();
    const path = join(folder, 'out');
    writeFileSync(path, 'old');
    async function* failing() {
      yield* asBatches(SCHEMA, ROWS);
      throw new Error('the job failed');
    }
    await expect(writeTable(format, path, SCHEMA, failing())).rejects.toMatchObject(
      failure('FILE_EXISTS', /overwrite/),
    );
    await expect(writeTable(format, path, SCHEMA, failing(), { mode: 'overwrite' })).rejects.toThrow('the job failed');
    const cancelled = { mode: 'overwrite', signal: AbortSignal.abort() } as const;
    await expect(writeTable(format, path, SCHEMA, asBatches(SCHEMA, ROWS), cancelled)).rejects.toMatchObject({
      code: 'CANCELLED',
    });
    expect([readdirSync(folder), readFileSync(path, 'utf8')]).toEqual([['out'], 'old']);
    await writeTable(format, path, SCHEMA, asBatches(SCHEMA, ROWS), { mode: 'overwrite' });
    expect((await openTable(format, path)).rows).toBe(3);
  });
});

describe.each(['parquet', 'arrow'] as const)('%s', (format) => {
  it('keeps nested values, bytes, NaN and a column named __proto__', async () => {
    const types = {
      list: 'array',
      point: 'struct',
      bytes: 'binary',
      d: 'double',
      none: 'null',
      ['__proto__']: 'string',
    } as const;
    const rows = [
      {
        list: [['a', null], [], null],
        point: { x: 1.5, at: new Date(5), id: 2n ** 60n },
        bytes: Uint8Array.of(0, 255),
        d: NaN,
        none: null,
        ['__proto__']: 'p',
      },
      { list: null, point: { x: null, at: null, id: null }, bytes: null, d: -0, none: null, ['__proto__']: null },
      { list: [], point: null, bytes: new Uint8Array(0), d: 0, none: null, ['__proto__']: 'p' },
    ];
    const result = await load(format, await encoded(format, types, rows));
    expect(Object.entries(result.types)).toEqual(Object.entries(types));
    expect(result.rows.map(Object.entries)).toEqual(rows.map(Object.entries));
  });

  it('writes many rows in several groups, and reads 64-bit integers as bigints only if one needs it', async () => {
    const rows = Array.from({ length: 140_000 }, (_, i) => ({
      n: BigInt(i),
      w: BigInt(i),
      s: i % 7 ? `s${i % 3}` : null,
    }));
    rows[139_999].w = 2n ** 53n;
    const bytes = await encoded(format, { n: 'bigint', w: 'bigint', s: 'string' }, rows);
    expect((await openTable(format, bytes, {}, { tuning: { splitBytes: 1 } })).splits).toHaveLength(2);
    const result = await load(format, bytes);
    expect(result.types).toEqual({ n: 'integer', w: 'bigint', s: 'string' });
    expect(result.rows.findIndex(({ n, w, s }, i) => n !== i || w !== rows[i].w || s !== rows[i].s)).toBe(-1);
    if (format === 'arrow') expect(tableFromIPC(bytes).get(139_999)?.w).toBe(2n ** 53n);
  });

  it('refuses a value that its column cannot hold', async () => {
    await expect(encoded(format, { w: 'bigint' }, [{ w: 2n ** 63n }])).rejects.toMatchObject({ code: 'OVERFLOW' });
    await expect(encoded(format, { i: 'integer' }, [{ i: 0.5 }])).rejects.toMatchObject(
      failure('TYPE_MISMATCH', /column i/),
    );
  });

  it('merges the types of several files, and refuses damaged ones', async () => {
    const parts = [
      await encoded(format, { x: 'integer' }, [{ x: 1 }]),
      await encoded(format, { x: 'double' }, [{ x: 0.5 }]),
    ];
    expect(await load(format, parts)).toEqual({ types: { x: 'double' }, rows: [{ x: 1 }, { x: 0.5 }] });
    const text = await encoded(format, { x: 'string' }, [{ x: 'a' }]);
    await expect(load(format, [parts[0], text])).rejects.toMatchObject({ code: 'TYPE_MISMATCH' });
    for (let length = 0; length < text.length; length += 7) {
      await expect(load(format, text.subarray(0, length))).rejects.toMatchObject({ code: 'MALFORMED_FILE' });
    }
  });
});

it('writes text that a spreadsheet would run so that it stays text, and leaves numbers alone', async () => {
  const rows = ['=1+1', '@x', '-1+2', ' +A1', '\tx', 'a;=1', '-5'].map((text) => ({ '=s': text, n: -5 }));
  const csv = async (options?: CsvWriteOptions) =>
    String(await encoded('csv', { '=s': 'string', n: 'integer' }, rows, options));
  expect(await csv()).toBe(`'=s,n\n'=1+1,-5\n'@x,-5\n'-1+2,-5\n' +A1,-5\n"'\tx",-5\n"a;=1",-5\n-5,-5\n`);
  expect(await csv({ escapeFormulas: false, header: false, sep: '|' })).toMatch(/^=1\+1\|-5\n@x\|-5\n/);
});

it('writes JSON as one array on request, losing no value', async () => {
  const rows = [{ v: new Set([1n]) }, { v: NaN }];
  expect(String(await encoded('json', { v: 'any' }, rows, { array: true }))).toBe('[\n{"v":[1]},\n{"v":"NaN"}\n]\n');
  expect(String(await encoded('json', { v: 'any' }, [], { array: true }))).toBe('[]\n');
});

it('compresses a path that ends with .gz, and writes to a stream', async () => {
  const path = join(newFolder(), 'out.csv.gz');
  await writeTable('csv', path, SCHEMA, asBatches(SCHEMA, ROWS));
  const chunks: Uint8Array[] = [];
  await writeTable(
    'csv',
    new WritableStream({ write: (chunk) => void chunks.push(chunk) }),
    SCHEMA,
    asBatches(SCHEMA, ROWS),
  );
  const plain = await encoded('csv', TYPES, ROWS);
  expect([gunzipSync(readFileSync(path)), Buffer.concat(chunks)]).toEqual([plain, plain]);
});

it('does not replace a file that appears during the write', async () => {
  const path = join(newFolder(), 'out.csv');
  async function* racing() {
    writeFileSync(path, 'theirs');
    yield* asBatches(SCHEMA, ROWS);
  }
  await expect(writeTable('csv', path, SCHEMA, racing())).rejects.toMatchObject({ code: 'FILE_EXISTS' });
  expect(readFileSync(path, 'utf8')).toBe('theirs');
});
