import type { Column, RecordColumn } from '../../columns/column.ts';
import type { DataType, Schema } from '../../columns/schema.ts';
import { morsels } from '../../columns/select.ts';
import { toValues } from '../../columns/to-values.ts';
import type { Chunks } from '../../platform/files.ts';
import type { CsvWriteOptions, JsonWriteOptions } from '../options.ts';
import { base64, isoText, jsonText, numberText } from './json-text.ts';

const CHUNK_ROWS = 2048;
/** What a spreadsheet would run, even after white space that it strips. A plain number is safe. */
const FORMULA = /^(?![-+]\d+(?:\.\d+)?$)(?:[\t\r]|\s*[=+\-@＝＋－＠])/;

type Format = (value: unknown) => string;

/** The cells of each few thousand rows, column by column. */
async function* cellsOf(
  batches: AsyncIterable<RecordColumn>,
  formats: readonly Format[],
): AsyncGenerator<{ rows: number; cells: string[][] }> {
  for await (const batch of batches) {
    // A resident batch is overwritten only when the next is asked for.
    for (const { items, length } of morsels(batch, CHUNK_ROWS) as Iterable<RecordColumn>) {
      yield { rows: length, cells: items.map((item: Column, i) => Array.from(toValues(item), formats[i])) };
    }
  }
}

function dateText(date: Date, type: DataType): string {
  const text = isoText(date);
  return type === 'date' ? text.replace('T00:00:00.000Z', '') : text;
}

export async function* encodeCsv(
  schema: Schema,
  batches: AsyncIterable<RecordColumn>,
  options: CsvWriteOptions,
): Chunks {
  const { header = true, sep = ',', escapeFormulas = true } = options;
  const encoder = new TextEncoder();
  // Other separators are quoted too: a spreadsheet may split on them, and so start a formula inside a cell.
  const special = /^$|^[\s\ufeff]|\s$|[",;|\t\r\n]|^[\0- ]/;
  const quoted = (text: string): string =>
    special.test(text) || text.includes(sep) ? `"${text.replaceAll('"', '""')}"` : text;
  const safe = (text: string): string => quoted(escapeFormulas && FORMULA.test(text) ? `'${text}` : text);
  const formats = schema.map(
    ({ type }): Format =>
      (value) => {
        if (value === null || value === undefined) return '';
        if (typeof value === 'string') return safe(value);
        if (typeof value === 'number') return quoted(numberText(value));
        if (value instanceof Date) return quoted(dateText(value, type));
        return value instanceof Uint8Array ? safe(base64(value)) : quoted(jsonText(value));
      },
  );
  // A row of nulls would pass for a blank line, so one of its cells is quoted: if possible, one that is not text.
  const blank = sep.repeat(Math.max(0, schema.length - 1));
  const marked = Math.max(
    0,
    schema.findIndex(({ type }) => type !== 'string'),
  );
  const nulls = schema.map((_, i) => (i === marked ? '""' : '')).join(sep);

  if (header && schema.length > 0) yield encoder.encode(`${schema.map(({ name }) => safe(name)).join(sep)}\n`);
  for await (const { rows, cells } of cellsOf(batches, formats)) {
    let text = '';
    for (let row = 0; row < rows; row++) {
      const line = cells.map((column) => column[row]).join(sep);
      text += `${line === blank ? nulls : line}\n`;
    }
    yield encoder.encode(text);
  }
}

export async function* encodeJson(
  schema: Schema,
  batches: AsyncIterable<RecordColumn>,
  { array }: JsonWriteOptions,
): Chunks {
  const encoder = new TextEncoder();
  const formats = schema.map(({ name, type }): Format => {
    const key = JSON.stringify(name);
    return (value) => `${key}:${value instanceof Date ? `"${dateText(value, type)}"` : jsonText(value)}`;
  });
  let before = '[\n';
  for await (const { rows, cells } of cellsOf(batches, formats)) {
    let text = '';
    for (let row = 0; row < rows; row++) {
      const object = `{${cells.map((column) => column[row]).join(',')}}`;
      text += array ? before + object : `${object}\n`;
      before = ',\n';
    }
    yield encoder.encode(text);
  }
  if (array) yield encoder.encode(before === '[\n' ? '[]\n' : '\n]\n');
}
