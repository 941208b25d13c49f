import * as flechette from '@uwdata/flechette';
import * as apache from 'apache-arrow';
import { expect, it } from 'vitest';
import { failure, load } from './tables.ts';

const ROWS = Array.from({ length: 20 }, (_, i) => ({
  n: i % 3 ? i : null,
  id: i * 2 ** 40,
  flag: i % 4 ? i % 3 === 0 : null,
  code: i % 5 ? `c${i % 4}` : null,
  text: `t${i}é`,
  list: i % 6 ? [i, null] : null,
  point: i % 7 ? { x: i / 2 } : null,
  at: new Date(i * 1001),
}));
const TYPES = {
  n: 'integer',
  id: 'integer',
  flag: 'boolean',
  code: 'string',
  text: 'string',
  list: 'array',
  point: 'struct',
  at: 'timestamp',
};

function apacheTable(rows: typeof ROWS): apache.Table {
  const types = {
    n: new apache.Int32(),
    id: new apache.Int64(),
    flag: new apache.Bool(),
    code: new apache.Dictionary(new apache.Utf8(), new apache.Int8(), 7),
    text: new apache.Utf8(),
    list: new apache.List(new apache.Field('item', new apache.Int16(), true)),
    point: new apache.Struct([new apache.Field('x', new apache.Float64(), true)]),
    at: new apache.TimestampMillisecond(),
  };
  const vectors = Object.entries(types).map(([name, type]) => {
    const values = rows.map((row) => (name === 'id' ? BigInt(row.id) : row[name as keyof typeof row]));
    return [name, apache.vectorFromArray(values, type)];
  });
  return new apache.Table(Object.fromEntries(vectors));
}

it('reads a table of apache-arrow: whole, sliced, empty, and joined from tables with their own dictionaries', async () => {
  const table = apacheTable(ROWS);
  expect(await load('arrow', table)).toEqual({ types: TYPES, rows: ROWS });
  expect((await load('arrow', table.slice(3, 17))).rows).toEqual(ROWS.slice(3, 17));
  expect(await load('arrow', table.slice(0, 0))).toEqual({ types: TYPES, rows: [] });
  const joined = apacheTable(ROWS.slice(0, 2)).concat(apacheTable(ROWS.slice(2)));
  for (const splitBytes of [1, 1e6])
    expect((await load('arrow', joined, {}, { tuning: { splitBytes } })).rows).toEqual(ROWS);
});

it('reads a table of flechette, and the files and streams of both', async () => {
  const stream = apache.tableToIPC(apacheTable(ROWS), 'stream');
  for (const input of [flechette.tableFromIPC(stream), stream, apache.tableToIPC(apacheTable(ROWS), 'file')]) {
    expect(await load('arrow', input, {}, { tuning: { batchRows: 3 } })).toEqual({ types: TYPES, rows: ROWS });
  }
});

it('rounds nanoseconds down, on both sides of the epoch', async () => {
  const nanos = [-1n, 999_999n, 1_700_000_000_123_999_999n, -1_700_000_000_123_000_001n];
  const data = apache.makeData({ type: new apache.TimestampNanosecond(), data: BigInt64Array.from(nanos) });
  const { rows } = await load('arrow', new apache.Table({ at: apache.makeVector(data) }));
  expect(rows.map(({ at }) => Number(at))).toEqual([-1, 0, 1_700_000_000_123, -1_700_000_000_124]);
});

it('names an unsupported type only when its column is read', async () => {
  const table = flechette.tableFromArrays(
    { u: [1] },
    { types: { u: flechette.union(0, [flechette.int32()], [0], () => 0) } },
  );
  await expect(load('arrow', table)).rejects.toMatchObject(failure('UNSUPPORTED_FORMAT', /column u: the type Union/));
});

it('refuses offsets that lead outside their buffer', async () => {
  const data = apache.makeData({
    type: new apache.Utf8(),
    valueOffsets: Int32Array.of(0, 99, 2),
    data: Uint8Array.of(97, 98),
  });
  await expect(load('arrow', new apache.Table({ s: apache.makeVector(data) }))).rejects.toMatchObject(
    failure('MALFORMED_FILE', /offsets/),
  );
});
