import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { openTable } from '../../src/io/index.ts';
import { HAS_PUBLIC_FILES, PUBLIC_FILES } from '../public-files.ts';
import { batchesOf, failure, load } from './tables.ts';

const namesIn = (folder: string, pattern: RegExp) =>
  HAS_PUBLIC_FILES ? readdirSync(join(PUBLIC_FILES, folder)).filter((name) => pattern.test(name)) : [];

interface JsonField {
  name: string;
  type: { name: string; unit?: string; precision?: string };
  children: JsonField[];
  dictionary?: { id: number };
}
interface JsonColumn {
  count: number;
  VALIDITY?: number[];
  DATA: never[];
  OFFSET: number[];
  children: JsonColumn[];
}

/** The values of a column in Arrow's integration format, with every integer as a bigint. */
function valuesOf(field: JsonField, column: JsonColumn, dictionaries: Map<number, JsonColumn>): unknown[] {
  const { name, unit, precision } = field.type;
  const entries =
    field.dictionary &&
    valuesOf({ ...field, dictionary: undefined }, dictionaries.get(field.dictionary.id) as JsonColumn, dictionaries);
  const children = field.children.map((child, i) => valuesOf(child, column.children[i], dictionaries));
  const size = children[0]?.length / column.count;
  return Array.from({ length: column.count }, (_, i) => {
    if (!column.VALIDITY?.[i]) return null;
    const value = column.DATA?.[i];
    if (entries) return entries[value];
    if (name === 'list') return children[0].slice(column.OFFSET[i], column.OFFSET[i + 1]);
    if (name === 'fixedsizelist') return children[0].slice(i * size, (i + 1) * size);
    if (name === 'struct') return Object.fromEntries(field.children.map((child, c) => [child.name, children[c][i]]));
    if (name.endsWith('binary')) return Uint8Array.from(Buffer.from(value, 'hex'));
    if (name === 'floatingpoint') return precision === 'SINGLE' ? Math.fround(value) : value;
    if (name === 'date') return new Date((unit === 'DAY' ? value : Math.floor(value / 864e5)) * 864e5);
    if (name === 'timestamp') {
      const nanos =
        BigInt(value) *
        1000n ** BigInt(3 - ['SECOND', 'MILLISECOND', 'MICROSECOND', 'NANOSECOND'].indexOf(unit as string));
      return new Date(Number(nanos / 1_000_000n) - Number(nanos % 1_000_000n < 0n));
    }
    return name === 'int' || name === 'time' ? BigInt(value) : value;
  });
}

const digits = (value: unknown) =>
  JSON.stringify(value, (_, item) => (typeof item === 'bigint' || typeof item === 'number' ? String(item) : item));

describe.skipIf(!HAS_PUBLIC_FILES)('public test files', () => {
  it.each(namesIn('csv-spectrum/csvs', /csv$/))('%s has the cells of its JSON twin', async (name) => {
    const expected = JSON.parse(
      readFileSync(join(PUBLIC_FILES, 'csv-spectrum/json', name.replace('.csv', '.json')), 'utf8'),
    );
    for (const kernels of [true, false]) {
      expect(
        (await load('csv', join(PUBLIC_FILES, 'csv-spectrum/csvs', name), { inferSchema: false }, { kernels })).rows,
      ).toEqual(expected);
    }
  });

  it.each(namesIn('csv-spectrum/csvs', /csv$/))('%s gives no warning', async (name) => {
    const warn = vi.fn();
    await load('csv', join(PUBLIC_FILES, 'csv-spectrum/csvs', name), {}, { warn });
    expect(warn.mock.calls).toEqual([]);
  });

  it.each(namesIn('arrow-testing', /arrow_file$|stream$/))('%s has the values of its JSON twin', async (name) => {
    const twin = JSON.parse(
      String(gunzipSync(readFileSync(join(PUBLIC_FILES, 'arrow-testing', name.replace(/\..*/, '.json.gz'))))),
    );
    const dictionaries = new Map<number, JsonColumn>();
    for (const { id, data } of twin.dictionaries ?? []) dictionaries.set(id, data.columns[0]);
    const { types, rows } = await load('arrow', join(PUBLIC_FILES, 'arrow-testing', name));
    expect(Object.keys(types)).toEqual(twin.schema.fields.map((field: JsonField) => field.name));
    twin.schema.fields.forEach((field: JsonField, i: number) => {
      const expected = twin.batches.flatMap((batch: { columns: JsonColumn[] }) =>
        valuesOf(field, batch.columns[i], dictionaries),
      );
      expect(digits(rows.map((row) => row[field.name])), field.name).toBe(digits(expected));
    });
  });

  const parquet = (name: string) => join(PUBLIC_FILES, 'parquet-testing', name);

  it('delta_binary_packed.parquet has the values of its CSV twin', async () => {
    const expected = await load('csv', parquet('delta_binary_packed_expect.csv'));
    expect(await load('parquet', parquet('delta_binary_packed.parquet'))).toEqual(expected);
  });

  it('int96_from_spark.parquet is refused for the timestamp that no Date can hold', async () => {
    const table = await openTable('parquet', parquet('int96_from_spark.parquet'));
    await expect(batchesOf(table)).rejects.toMatchObject(
      failure('UNSUPPORTED_FORMAT', /column a: .*range of a JavaScript Date/),
    );
  });
});
