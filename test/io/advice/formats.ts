// Advice about JSON, workbooks, archives, encodings and servers.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, vi } from 'vitest';
import { createContext } from '../../../src/index.ts';
import { MAX_RECORD_BYTES } from '../../../src/io/table.ts';
import { JsonScanner } from '../../../src/kernels/formats/json.ts';
import { claiming, number, sheetOf, text, workbookOf, zipOf } from '../archives.ts';
import { bytesOf } from '../tables.ts';
import type { Reading } from './doors.ts';
import { type Situations, throughBothDoors, type Way } from './ways.ts';

const TEXT = 'k,v\na,1\n';
const OLD_WORKBOOK = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const TWO_FILES = zipOf({ 'x.csv': TEXT, 'y.csv': 'k,v\nb,2\n' });

export const parquetOf = (data: number[]): Uint8Array =>
  new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'v', type: 'INT32', data }], codec: 'UNCOMPRESSED' }));
const bookOf = (...rows: string[][]): Uint8Array => workbookOf({ a: sheetOf([['k', 'v'].map(text), ...rows]) });
const BOOK = bookOf([text('a'), number(1)]);

const csv = (contents: string | Uint8Array, options?: Reading['options']): Reading => ({
  files: { 'x.dat': contents },
  options,
});
const json = (...args: Parameters<typeof csv>): Reading => ({ ...csv(...args), format: 'json' });
const xlsx = (contents: Uint8Array): Reading => ({ ...csv(contents), format: 'xlsx' });
const asCsv = (says: RegExp): Way => ({ says, files: { 'x.dat': TEXT }, format: 'csv', gives: [1] });

/** A zip whose entry is said to be packed by bzip2. */
function withOtherMethod(): Buffer {
  const bytes = Buffer.from(zipOf({ 'x.csv': TEXT }));
  bytes.writeUInt16LE(12, bytes.lastIndexOf('PK\x01\x02') + 10);
  return bytes;
}

const READINGS = throughBothDoors({
  'a JSON line that is cut': [json('{"v":1}\n{"v":\n{"v":2}\n'), { gives: [1, 2], warns: /left out 1 row/ }],
  'wrapped JSON': [json('{"n":2,"data":[{"v":1},{"v":2}]}'), { gives: [1, 2] }],
  'wrapped JSON beyond the limit': [
    json(`{"data":[{"v":1},${' '.repeat(MAX_RECORD_BYTES)}{"v":2}]}`),
    { says: /pass its name as (--)?path/, options: { path: 'data' }, gives: [1, 2] },
  ],
  'a pattern for JSON without a schema': [
    json('{"day":"20310314"}', { dateFormat: 'yyyyMMdd' }),
    { gives: ['2031-03-14'] },
  ],
  'JSON that is not surveyed, and not UTF-8': [
    json(Buffer.from('{"v":"é"}\n', 'latin1'), { columns: ['v'], schema: { v: 'string' } }),
    { gives: ['é'] },
  ],
  'Cyrillic text': [
    csv(Buffer.from('v\n\xcc\xee\xf1\xea\xe2\xe0\n', 'latin1')),
    { says: /mend it/, files: { 'x.dat': 'v\nМосква\n' }, gives: ['Москва'] },
    { says: /encoding, such as 'windows-1251'/, options: { encoding: 'windows-1251' }, gives: ['Москва'] },
  ],
  'Hangul that Node lacks': [
    csv(Buffer.from('v\n\x8c\x63\n', 'latin1'), { encoding: 'euc-kr' }),
    { says: /convert it to UTF-8/, files: { 'x.dat': 'v\n똠\n' }, options: {}, gives: ['똠'] },
  ],
  'UTF-32': [csv(Buffer.from('fffe000076000000', 'hex')), asCsv(/save it as UTF-8/)],
  'Parquet as CSV': [csv(parquetOf([1])), { says: /use read\.parquet/, format: 'parquet', gives: [1] }],
  'Arrow as CSV': [
    csv(tableToIPC(tableFromArrays({ v: [1] }), { format: 'file' }) as Uint8Array),
    { says: /use read\.arrow/, format: 'arrow', gives: [1] },
  ],
  'a workbook as CSV': [csv(BOOK), { says: /use read\.xlsx/, format: 'xlsx', gives: [1] }],
  'an old workbook as CSV': [csv(OLD_WORKBOOK), asCsv(/save it as \.xlsx or CSV/)],
  'an old workbook': [xlsx(OLD_WORKBOOK), { says: /save it as \.xlsx/, files: { 'x.dat': BOOK }, gives: [1] }],
  'a workbook beyond the limit': [xlsx(claiming(2 ** 30, BOOK)), asCsv(/save the sheet as CSV/)],
  'a failed formula in a workbook': [
    xlsx(bookOf([text('a'), 't="e"><v>#DIV/0!</v>'])),
    { says: /Mend it in the workbook/, files: { 'x.dat': BOOK }, gives: [1] },
  ],
  'comments in a workbook': [
    xlsx(bookOf([text('a'), number(1)], [text('# stopped'), text('again')], [text('# a, b')], [text('b'), number(2)])),
    { gives: [1, 2] },
  ],
  'a zip of two files': [csv(TWO_FILES), { says: /unpack it first/, files: unzipSync(TWO_FILES), gives: [1, 2] }],
  'a zip in a zip': [
    csv(zipSync({ 'x.zip': zipOf({ 'x.csv': TEXT }) })),
    { says: /unpack it first/, files: { 'x.zip': zipOf({ 'x.csv': TEXT }) }, gives: [1] },
  ],
  'a zip beyond the limit': [csv(claiming(2 ** 31, zipOf({ 'x.csv': TEXT }))), asCsv(/unpack it first/)],
  'a zip of another method': [csv(withOtherMethod()), asCsv(/unpack the archive first/)],
});

const messageOf = (job: Promise<unknown>): Promise<string> => job.then(String, (error: Error) => error.message);

/** No record is known that JavaScript parses and the kernel does not, so the kernel is made to take none. */
async function withStuckKernel(kernels: boolean): Promise<unknown> {
  const scan = vi.spyOn(JsonScanner.prototype, 'scan').mockImplementation((start) => start);
  try {
    return await (await createContext({ kernels, threads: 1 }).read.json(bytesOf('{"v":1}'))).collect();
  } finally {
    scan.mockRestore();
  }
}

/** Opens a served file, which then changes. Gives the error of a job, and the rows of reading it again. */
async function whileChanging(): Promise<[string, unknown]> {
  const rowsOf = (value: number): Uint8Array => parquetOf(Array.from({ length: 500_000 }, (_, i) => i * value));
  let [file, etag] = [rowsOf(1), '"1"'];
  const server = createServer(({ headers }, response) => {
    const [, start = 0, last = file.length - 1] = /bytes=(\d+)-(\d+)/.exec(headers.range ?? '')?.map(Number) ?? [];
    const body = file.subarray(start, last + 1);
    const range = `bytes ${start}-${start + body.length - 1}/${file.length}`;
    response.writeHead(206, { etag, 'content-length': body.length, 'content-range': range }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    const sc = createContext({ threads: 1 });
    const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/x.parquet`;
    const open = async () => sc.sql('select avg(v) as v from t', { t: await sc.read.parquet(url) });
    const stale = await open();
    [file, etag] = [rowsOf(2), '"2"'];
    return [await messageOf(stale.collect()), await (await open()).collect()];
  } finally {
    server.close();
    server.closeAllConnections();
  }
}

export const FORMATS: Situations = {
  ...READINGS,
  'a record that the kernels cannot read': {
    message: () => messageOf(withStuckKernel(true)),
    ways: [async () => expect(await withStuckKernel(false)).toEqual([{ v: 1 }])],
  },
  'a file that changes on its server': {
    message: async () => (await whileChanging())[0],
    ways: [async () => expect((await whileChanging())[1]).toEqual([{ v: 499_999 }])],
  },
};
