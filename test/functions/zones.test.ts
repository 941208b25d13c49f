import { createContext } from 'foldspar';
import * as F from 'foldspar/functions';
import { expect, test } from 'vitest';
import { zoneNamed } from '../../src/columns/time/zone.ts';

const HOUR = 3_600_000;

test.each([
  ['America/Boa_Vista', '2000-10-01'],
  ['Africa/Casablanca', '2019-04-25'],
  ['Pacific/Kwajalein', '1993-08-01'],
  ['Europe/Paris', '1911-03-01'],
  ['America/New_York', '2400-03-01'],
])('the table of %s agrees with the clocks of Intl around %s', (timeZone, from) => {
  const zone = zoneNamed(timeZone);
  const { format } = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  const instants = Array.from({ length: 1200 }, (_, i) => Date.parse(from) + i * HOUR - (i % 2));
  const walls = instants.map((instant) => new Date(zone.toWall(instant)).toISOString().slice(0, 19).replace('T', ' '));
  expect(walls).toEqual(instants.map((instant) => format(instant)));
  expect(new Set(instants.map((instant) => zone.offsetAt(instant))).size).toBeGreaterThan(1);
  expect(instants.map((at) => zone.toInstant(zone.toWall(at), zone.offsetAt(at)))).toEqual(instants);
});

test('an unknown zone is refused at once', () => {
  for (const timeZone of ['Mars/Base', '', '+25:00', 1 as never])
    expect(() => createContext({ timeZone })).toThrow(/createContext: expected a time zone/);
  expect(() =>
    createContext()
      .range(1)
      .select(F.dateTrunc('day', F.lit(new Date(0)), 'Mars/Base')),
  ).toThrow(/time zone/);
});

const rows = [{ t: new Date('2024-07-01T02:00:00Z'), d: new Date('2024-07-01') }];
const tokyo = () => createContext({ timeZone: 'Asia/Tokyo', threads: 1 }).createDataFrame(rows);

test("dateTrunc's own zone wins over the context's", async () => {
  const days = ['UTC', 'America/Chicago', undefined].map((zone, i) => F.dateTrunc('day', 't', zone).as(`d${i}`));
  expect(
    Object.values(
      (
        await tokyo()
          .select(...days)
          .collect()
      )[0],
    ),
  ).toEqual(['2024-07-01T00:00Z', '2024-06-30T05:00Z', '2024-06-30T15:00Z'].map((text) => new Date(text)));
});

test('a constant Date is the same instant in every zone, and text is local', async () => {
  const early = tokyo().select(F.timestampMillis(F.unixMillis('t').minus(3 * HOUR)).as('t'));
  expect(await early.filter(F.col('t').geq(new Date('2024-07-01'))).count()).toBe(0);
  expect(await early.filter(F.col('t').geq('2024-07-01')).count()).toBe(1);
});

test("the zone reaches a join's condition, a union, a cached Dataset and columns of unknown types", async () => {
  const table = tokyo();
  const other = table.select(F.lit(11).as('h'));
  expect(
    await table
      .join(
        other,
        F.hour('t')
          .leq(F.col('h'))
          .and(F.hour('t').geq(F.col('h'))),
        'semi',
      )
      .count(),
  ).toBe(1);
  expect(await table.select('d').union(table.select('t')).select(F.hour('d').as('h')).collect()).toEqual([
    { h: 0 },
    { h: 11 },
  ]);
  expect(await table.cache().select(F.hour('t').as('h')).collect()).toEqual([{ h: 11 }]);
  const untyped = table.map((row) => ({ t: new Date(row.t.getTime()) }));
  expect(await untyped.filter(F.col('t').eq('2024-07-01 11:00:00')).select(F.hour('t').as('h')).collect()).toEqual([
    { h: 11 },
  ]);
});

test("a pivot's timestamps are listed and named in the zone", async () => {
  const byDay = tokyo().groupBy().pivot(F.dateTrunc('day', 't'), ['2024-07-01']);
  expect(await byDay.count().collect()).toEqual([{ '2024-07-01 00:00:00': 1 }]);
});

test("in SQL, a DATE beside a timestamp starts at the zone's midnight", async () => {
  const sc = createContext({ timeZone: 'Asia/Tokyo', threads: 1 });
  const t = sc.createDataFrame([{ at: new Date('2024-06-30T20:00Z') }]);
  const query = `SELECT at >= DATE '2024-07-01' AS a, hour(least(at, DATE '2024-07-01')) AS b, at < DATE '2024-07-01' AS c FROM t`;
  expect(await sc.sql(query, { t }).collect()).toEqual([{ a: true, b: 0, c: false }]);
  const pivot = `SELECT * FROM (SELECT to_date(at) AS d FROM t) PIVOT (count(*) FOR d IN (DATE '2024-07-01' AS n))`;
  expect(await sc.sql(pivot, { t }).collect()).toEqual([{ n: 1 }]);
});

test('the zone reaches a filling, the items of a joined array, and a date among instants', async () => {
  const sc = createContext({ timeZone: 'America/New_York', threads: 1 });
  const [at, day, start] = ['2024-01-01T03:00Z', '2024-01-01', '2024-01-01T05:00Z'].map((text) => new Date(text));
  const t = sc.createDataFrame([
    { at, day, text: 'a' },
    { at: null, day: null, text: null },
  ]);
  const filled = t.na.fill({ at: '2024-01-01 00:00:00', day, text: at });
  expect((await filled.collect())[1]).toEqual({ at: start, day, text: '2023-12-31 22:00:00' });
  const row = t.select(
    F.arrayJoin(F.array('at'), '').as('joined'),
    F.concatWs('/', F.array('at'), F.array('day')).as('parts'),
    F.col('day').isin(start).as('starts'),
    F.col('day').isin(at, day).as('among'),
    F.col('day').isin(at).as('other'),
  );
  expect(await row.first()).toEqual({
    joined: '2023-12-31 22:00:00',
    parts: '2023-12-31 22:00:00/2024-01-01',
    starts: true,
    among: true,
    other: false,
  });
});

test('in an array, a date equals the instant at which it starts', async () => {
  const sc = createContext({ timeZone: 'America/New_York', threads: 1 });
  const [day, start] = ["DATE '2024-01-01'", "TIMESTAMP '2024-01-01 00:00:00'"];
  const query = `SELECT array_contains(array(day), start), array_contains(array(start), day), array_contains(array(day), day),
    array_contains(array(day), utc), array_contains(array(utc), day), array_contains(array(${day}), ${start}),
    array_contains(array(${start}), ${day})
    FROM VALUES (${day}, ${start}, TIMESTAMP '2024-01-01 00:00:00Z') AS t (day, start, utc)`;
  expect(Object.values(await sc.sql(query).first())).toEqual([true, true, true, false, false, true, true]);
});

test('a date in a struct stays a date through a union, a choice and a list, so no zone moves it', async () => {
  const sc = createContext({ timeZone: 'America/New_York', threads: 1 });
  const [day, none] = ["DATE '2024-01-02'", 'CAST(NULL AS DATE)'].map((d) => `named_struct('d', ${d})`);
  for (const query of [
    `SELECT ${day} AS s UNION ALL SELECT ${none}`,
    `SELECT if(id = 0, ${day}, named_struct('d', NULL)) AS s FROM range(2)`,
    `SELECT explode(collect_list(s)) AS s FROM VALUES (${day}), (${none}) AS t (s)`,
  ]) {
    const days = sc.sql(`SELECT max(day(s.d)) AS day, count(s.d) AS n FROM (${query})`);
    expect(await days.collect()).toEqual([{ day: 2, n: 1 }]);
  }
});
