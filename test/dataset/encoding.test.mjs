// A long array is encoded in slices, by the first job that needs it.
import * as F from 'foldspar/functions';
import { expect, test } from 'vitest';
import { failure, watched } from '../support.ts';

const LENGTH = 70_000;
const long = (valueAt) => Array.from({ length: LENGTH }, (_, i) => valueAt(i));
const { sc } = watched({}, { sliceMillis: 0 });

/** Texts that count how often they are read, once the schema is known. */
function countedTexts(onRead = () => {}) {
  const counter = { reads: 0 };
  let isMade = false;
  const get = (values, key) => {
    if (isMade && key !== 'length') onRead(++counter.reads);
    return values[key];
  };
  const texts = long((i) => `t${i % 2}`);
  const table = sc.createDataFrame({ text: new Proxy(texts, { get }) });
  isMade = true;
  return Object.assign(counter, { texts, counts: table.groupBy('text').count() });
}
const COUNTS = ['t0', 't1'].map((text) => ({ text, count: LENGTH / 2 }));

test('every type comes back as it was, from columns and from rows, also where the last slice is unlike the first', async () => {
  const last = (i, usual, odd) => (i === LENGTH - 1 ? odd : usual);
  const rows = long((i) => ({
    text: `t${i}`,
    small: i,
    wide: last(i, i, 2 ** 40),
    nullable: last(i, i / 4, null),
    flag: i % 3 === 0,
    big: BigInt(i),
    huge: last(i, 1n, 2n ** 70n),
    day: new Date(i),
    mixed: last(i, i, 'text'),
  }));
  const names = Object.keys(rows[0]);
  const columns = Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
  for (const data of [rows, columns]) {
    const found = await sc.createDataFrame(data).collect();
    const isSame = (row, i) => names.every((name) => row[name]?.valueOf() === rows[i][name]?.valueOf());
    expect(found.filter(isSame)).toHaveLength(LENGTH);
  }
});

test('a job can be cancelled while it encodes, and later jobs share what is left to do', async () => {
  const whole = countedTexts();
  await whole.counts.collect();
  const controller = new AbortController();
  const cut = countedTexts((reads) => reads === 1 && setImmediate(() => controller.abort()));
  expect((await failure(() => cut.counts.collect(controller))).code).toBe('CANCELLED');
  expect(cut.reads).toBeLessThan(LENGTH);
  expect(await Promise.all([cut.counts.collect(), cut.counts.collect()])).toEqual([COUNTS, COUNTS]);
  expect(await cut.counts.collect()).toEqual(COUNTS);
  expect(cut.reads).toBe(whole.reads);
});

test('a value of the wrong type fails every job that needs its column', async () => {
  const table = sc.createDataFrame({ n: long((i) => (i === LENGTH - 1 ? 0.5 : i)) }, { n: 'integer' });
  const code = async () => (await failure(() => table.agg(F.sum('n')).collect())).code;
  expect([...(await Promise.all([code(), code()])), await code()]).toEqual(Array(3).fill('TYPE_MISMATCH'));
});

test('an array that is emptied while it is encoded is an error', async () => {
  const { counts, texts } = countedTexts();
  const result = failure(() => counts.collect());
  texts.length = 0;
  expect((await result).code).toBe('LENGTH_MISMATCH');
});
