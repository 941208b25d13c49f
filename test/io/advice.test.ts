import { expect, it, vi } from 'vitest';
import { adviceInSource, clausesOfAdvice } from './advice/clauses.ts';
import { COMMAND } from './advice/command.ts';
import { CSV } from './advice/csv.ts';
import { asJson, command } from './advice/doors.ts';
import { FORMATS } from './advice/formats.ts';
import { READ_AND_WARN, READ_RIGHT, REFUSED } from './csv-cases.ts';

// A record beyond the real limit takes seconds to read.
vi.mock('../../src/io/table.ts', async (original) => ({ ...(await original<object>()), MAX_RECORD_BYTES: 1 << 18 }));

const SITUATIONS = { ...CSV, ...FORMATS, ...COMMAND };
const known = new Map<string, string>();

async function messageIn(name: string): Promise<string> {
  const message = known.get(name) ?? (await SITUATIONS[name].message());
  known.set(name, message);
  return message;
}

it.each(Object.keys(SITUATIONS))('each piece of advice works for %s', async (name) => {
  const message = await messageIn(name);
  const { ways } = SITUATIONS[name];
  const clauses = clausesOfAdvice(message);
  expect(clauses, message).toHaveLength(ways.length);
  for (const [i, clause] of clauses.entries()) await ways[i](clause);
});

it('follows all the advice that the readers and the command have', async () => {
  const messages: string[] = [];
  for (const name of Object.keys(SITUATIONS)) messages.push(await messageIn(name));
  const advice = adviceInSource();
  expect(advice.length).toBeGreaterThan(50);
  const unfollowed = advice.filter(({ pattern }) => !messages.some((message) => pattern.test(message)));
  const remedy = 'Add a situation in test/io/advice/, or if it is no advice, say so in clauses.ts there';
  expect(
    unfollowed.map(({ place }) => place),
    remedy,
  ).toEqual([]);
});

it.each(Object.entries({ ...READ_RIGHT, ...READ_AND_WARN, ...REFUSED }))(
  'the command reads %s as the library does',
  async (_, { text, options, warns, fails, v, columns }) => {
    const { messages, rows } = await command.read({ files: { 'x.csv': text }, options });
    expect(messages).toEqual(warns || fails ? [expect.stringMatching(/^x\.csv, line \d/)] : []);
    expect(rows === undefined).toBe(fails !== undefined);
    if (v) expect(rows?.map((row) => row.v ?? null)).toEqual(asJson(v));
    if (columns) expect(Object.keys(rows?.[0] ?? {})).toEqual(columns);
  },
);
