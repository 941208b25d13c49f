import { describe, expect, it } from 'vitest';
import type { Warning } from '../../src/base/warnings.ts';
import type { XlsxReadOptions } from '../../src/io/index.ts';
import { claiming, date, number, sheetOf, text, workbookOf, zipOf } from './archives.ts';
import { bytesOf, failure, load } from './tables.ts';

const TEXT = 'k,v\na,1\n';
const ROWS = [{ k: 'a', v: 1 }];

/** A frame with a window of 128 KB. A block is bytes as they are, or a count of line feeds. */
function zstdOf(...blocks: (Uint8Array | number)[]): Buffer {
  const parts = blocks.flatMap((block, i) => {
    const isRun = typeof block === 'number';
    const header = Buffer.alloc(3);
    header.writeUIntLE(((isRun ? block : block.length) << 3) | (isRun ? 2 : 0) | Number(i === blocks.length - 1), 0, 3);
    return [header, isRun ? Uint8Array.of(10) : block];
  });
  return Buffer.concat([Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0, 0x38), ...parts]);
}

describe('archives', () => {
  it.each([
    ['zip', zipOf({ 'data/': '', 'data/x.csv': TEXT, '__MACOSX/data/._x.csv': '?' })],
    ['stored zip', zipOf({ 'x.csv': TEXT }, 0)],
    ['zstd in two frames', Buffer.concat([zstdOf(bytesOf('k,v'), 3), zstdOf(bytesOf('a,1'))])],
  ])('reads %s', async (_, input) => expect((await load('csv', input)).rows).toEqual(ROWS));

  it.each([
    ['several files', zipOf({ 'x.csv': TEXT, 'y.csv': TEXT }), 'UNSUPPORTED_FORMAT', /2 files \(x\.csv, y\.csv\)/],
    ['a workbook', zipOf({ 'xl/workbook.xml': '' }), 'UNSUPPORTED_FORMAT', /read\.xlsx/],
    ['a zip that is too large', claiming(2 ** 31, zipOf({ 'x.csv': TEXT })), 'LIMIT_EXCEEDED', /256 MB/],
    ['a zip that is larger than it says', claiming(4, zipOf({ 'x.csv': TEXT })), 'MALFORMED_FILE', /zip/],
    ['a zip that is cut', zipOf({ 'x.csv': TEXT }).subarray(0, 60), 'MALFORMED_FILE', /cut short/],
    ['zstd that is cut', zstdOf(bytesOf(TEXT)).subarray(0, -2), 'MALFORMED_FILE', /zstd/],
    ['zstd that is too large', zstdOf(...Array(9000).fill(1 << 17)), 'LIMIT_EXCEEDED', /256 MB/],
  ])('refuses %s', async (_, input, code, message) => {
    await expect(load('csv', input)).rejects.toMatchObject(failure(code, message));
  });
});

describe('workbooks', () => {
  async function read(input: Uint8Array, options?: XlsxReadOptions) {
    const warnings: string[] = [];
    return {
      ...(await load('xlsx', input, options, { warn: ({ message }: Warning) => warnings.push(message) })),
      warnings,
    };
  }
  const BOOK = workbookOf({
    Sales: sheetOf([
      [text('Sales in March')],
      [],
      ['code', 'day', 'at', 'price', 'paid'].map(text),
      [text('3.10'), date(47921), date(47921 + 785 / 1440), number(1.234), 't="b"><v>1</v>'],
      [text('12'), date(47922), '', number(1e20), 't="b"><v>0</v>'],
    ]),
    Totals: sheetOf([
      ['k', 'v'].map(text),
      [text('a, "b"'), number(1)],
      [text('c'), 't="e"><v>#DIV/0!</v>'],
      [text('Total'), number(1)],
    ]),
  });

  it('finds the header, and keeps dates as dates and text as text', async () => {
    expect(await read(BOOK)).toEqual({
      types: { code: 'string', day: 'date', at: 'timestamp', price: 'double', paid: 'boolean' },
      rows: [
        { code: '3.10', day: new Date('2031-03-14'), at: new Date('2031-03-14T13:05Z'), price: 1.234, paid: true },
        { code: '12', day: new Date('2031-03-15'), at: null, price: 1e20, paid: false },
      ],
      warnings: [],
    });
  });

  it('takes a sheet by name or position, and the options of CSV', async () => {
    expect((await read(BOOK, { sheet: 2 })).warnings).toEqual([
      expect.stringMatching(/line 3, column 2: "#DIV\/0!"/),
      expect.stringMatching(/line 4.*skipFooter: 1/),
    ]);
    expect((await read(BOOK, { sheet: 'Totals', skipFooter: 1 })).rows).toEqual([
      { k: 'a, "b"', v: 1 },
      { k: 'c', v: null },
    ]);
    await expect(read(BOOK, { sheet: 'Costs' })).rejects.toMatchObject(failure('INVALID_ARGUMENT', /Sales, Totals/));
  });

  it.each([
    ['too much XML', claiming(2 ** 30, BOOK), 'LIMIT_EXCEEDED', /256 MB/],
    ['a far cell', workbookOf({ a: '<row r="999999"><c r="XFD999999"><v>1</v></c></row>' }), 'LIMIT_EXCEEDED', /cells/],
    ['a far row', workbookOf({ a: '<row r="999999999"></row>' }), 'LIMIT_EXCEEDED', /cells/],
    ['text', bytesOf(TEXT), 'MALFORMED_FILE', /not valid xlsx/],
  ])('refuses %s', async (_, input, code, message) => {
    await expect(read(input)).rejects.toMatchObject(failure(code, message));
  });
});
