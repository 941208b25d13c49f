import { describe, expect, it } from 'vitest';
import * as F from '../../src/functions.ts';
import { createContext, type Warning } from '../../src/index.ts';
import { type CsvReadOptions, type OpenHost, surveyRange } from '../../src/io/index.ts';
import { adviceIn, type Case, READ_AND_WARN, READ_RIGHT, REFUSED, SUMS } from './csv-cases.ts';
import { bytesOf, load } from './tables.ts';

const FILLERS = 20_000;
const map: OpenHost['map'] = (items) => Promise.all(items.map((item) => surveyRange(structuredClone(item))));
const WAYS: Record<string, { host: OpenHost; isLarge?: true }> = {
  'with kernels': { host: {} },
  'without kernels': { host: { kernels: false } },
  'in tiny splits': { host: { map, tuning: { splitBytes: 7, windowBytes: 5, batchRows: 2 } } },
  'in a large file': { host: { map, tuning: { splitBytes: 30_011 } }, isLarge: true },
};

describe.each(Object.entries(WAYS))('%s', (_, { host, isLarge }) => {
  const casesOf = (cases: Record<string, Case>) => Object.entries(cases).filter(([, each]) => !isLarge || each.filler);
  const anyLine = (pattern: RegExp): RegExp =>
    isLarge ? new RegExp(pattern.source.replace(/line \d+/, 'line \\d+')) : pattern;
  async function read({ text, filler, options }: Case, advice?: CsvReadOptions) {
    const warnings: string[] = [];
    const input = isLarge && filler ? text.replace(filler.at, (at) => filler.row.repeat(FILLERS) + at) : text;
    const warn = ({ message }: Warning): number => warnings.push(message);
    const { rows, types } = await load('csv', bytesOf(input), { ...options, ...advice }, { ...host, warn });
    const all = rows.map((row) => row.v);
    const v = isLarge ? all.filter((value) => value !== 0 && value !== '0' && value !== 'nil') : all;
    expect(all.length - v.length).toBe(isLarge ? FILLERS : 0);
    return { v, columns: Object.keys(types), warnings };
  }
  async function follow(each: Case, message: string): Promise<void> {
    const { v, warnings } = await read(each, adviceIn(message));
    if (each.advised ?? each.v) expect(v).toEqual(each.advised ?? each.v);
    expect(warnings).toEqual(each.thenWarns ? [expect.stringMatching(each.thenWarns)] : []);
  }

  it.each(casesOf(READ_RIGHT))('reads %s without a word', async (_, each) => {
    const { v, columns } = each;
    expect(await read(each)).toMatchObject({ warnings: [], ...(v && { v }), ...(columns && { columns }) });
  });

  it.each(casesOf(READ_AND_WARN))('warns once of %s, with advice that works', async (_, each) => {
    const { v, warnings } = await read(each);
    expect(warnings).toEqual([expect.stringMatching(anyLine(each.warns as RegExp))]);
    if (each.v) expect(v).toEqual(each.v);
    if (!each.isProse) await follow(each, warnings[0]);
  });

  it.each(casesOf(REFUSED))('refuses %s, with advice that works', async (_, each) => {
    const message = await read(each).then(String, (error: Error) => error.message);
    expect(message).toMatch(anyLine(each.fails as RegExp));
    await follow(each, message);
  });
});

it.each(Object.entries(SUMS))('the sum of %s names the first cell, and the way to the total', async (_, each) => {
  const sc = createContext({ onWarning: ({ message }) => expect.fail(message) });
  const sum = async (options?: CsvReadOptions) =>
    (await sc.read.csv(bytesOf(each.text), options))
      .filter(F.col('k').eq('a'))
      .select('v')
      .agg(F.sum('v').as('sum'))
      .collect();
  const message = await sum().then(String, (error: Error) => error.message);
  expect(message).toContain(`line 2, column 2 (v): "${each.cell}"`);
  expect(await sum(adviceIn(message))).toEqual([{ sum: each.sum }]);
});

it('makes an error of a warning about a row under failFast, but not of one about a value', async () => {
  const read = (name: string) => load('csv', bytesOf(READ_AND_WARN[name].text), { mode: 'failFast' });
  for (const name of ['short rows', 'a last line of prose', 'a row of totals', 'two stray quotes'])
    await expect(read(name)).rejects.toMatchObject({ code: 'MALFORMED_FILE' });
  expect((await read('versions')).rows).toHaveLength(3);
});

it('warns of amounts in different currencies', async () => {
  const warnings: Warning[] = [];
  const options = { schema: { v: 'double' } } as const;
  await load('csv', bytesOf('v\n$1\n2\n€3\n'), options, { warn: (warning) => warnings.push(warning) });
  expect(warnings).toEqual([{ code: 'SUSPECT_VALUE', message: expect.stringMatching(/line 4.*"€3" and "\$1"/) }]);
});

it('lets a column that is left out of columns still settle another', async () => {
  const { rows } = await load('csv', bytesOf('a;b\n1.234;2,5\n'), { columns: ['a'] });
  expect(rows).toEqual([{ a: 1234 }]);
});
