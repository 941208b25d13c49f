// Each faster way of computing a scalar function against its plain meaning.
import fc from 'fast-check';
import * as functions from 'foldspar/functions';
import { describe, expect, test } from 'vitest';
import { Context } from '../../src/api/context/context.ts';
import { operandOf } from '../../src/api/dataset/column.ts';
import { DEFAULT_TUNING } from '../../src/base/tuning.ts';
import { valueColumn } from '../../src/columns/column.ts';
import { Dictionary } from '../../src/columns/text/dictionary.ts';
import { textColumn, textColumnOf } from '../../src/columns/text/text-column.ts';
import { toValues } from '../../src/columns/values/to-values.ts';
import { Evaluator } from '../../src/exec/project/evaluator.ts';
import { Arena } from '../../src/kernels/memory/arena.ts';
import { bind } from '../../src/plan/expression/binding.ts';

const F = { ...functions };
const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 19, numRuns });
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 12 });

/** The column's values or the code of its error, and how the job computed them. */
async function outcome(options, columns, types, column) {
  const engines = [];
  const onJob = ({ stages }) => engines.push(...stages.flatMap(({ steps }) => steps.map(({ engine }) => engine)));
  const sc = new Context({ threads: 1, onJob, ...options }, { compileRows: 0, morselRows: 64 });
  const rows = sc.createDataFrame(columns, types).select(column.as('v'));
  return { engines, result: await rows.collect().catch((error) => error.code ?? Promise.reject(error)) };
}

async function expectCompiled(columns, types, column, timeZone = 'UTC', engine = 'kernel') {
  const fast = await outcome({ timeZone }, columns, types, column);
  expect(fast.result).toStrictEqual((await outcome({ timeZone, kernels: false }, columns, types, column)).result);
  if (typeof fast.result !== 'string') expect(fast.engines).toContain(engine);
  return fast.result;
}

describe('numbers', () => {
  const real = fc.oneof(
    fc.double(),
    fc.integer({ min: -40, max: 40 }).map((n) => n / 4),
    fc.constantFrom(0, -0, NaN),
  );
  const small = fc.integer({ min: -9, max: 9 });
  const columns = {
    x: sample(orNull(real), 400),
    y: sample(orNull(real), 800).slice(400),
    q: sample(orNull(fc.integer({ min: -99, max: 99 }).map((n) => n / 8)), 400),
    i: sample(orNull(small), 400),
  };
  const types = { x: 'double', y: 'double', q: 'double', i: 'integer' };
  const CALLS = [
    ...'bround sign cbrt exp ln log log2 log10 sin cos tan isNaN'.split(' ').map((name) => F[name]('x')),
    ...'log atan2 tryDivide nanvl greatest least nullIf ifNull'.split(' ').map((name) => F[name]('x', 'y')),
    ...[F.floor('q'), F.ceil('q'), F.floor('x'), F.bround('i'), F.pmod('x', 2.5), F.pmod('i', -4), F.pmod('x', 'i')],
    ...[F.widthBucket('x', 'y', 'q', 'i'), F.widthBucket('q', 5, -5, 7), F.greatest('i', null, 'q')],
    ...[F.col('x').eqNullSafe(F.col('y')), F.col('i').eqNullSafe(null), F.col('x').tryCast('int')],
  ];
  test.each(CALLS.map((call) => [String(call), call]))('%s', (_, call) => expectCompiled(columns, types, call));
});

describe.each(['UTC', 'America/Sao_Paulo', 'Pacific/Apia'])('dates in %s', (zone) => {
  const HOUR = 3_600_000;
  const changes = [
    '2018-11-04T03:00Z',
    '2018-02-18T02:00Z',
    '2011-12-30T10:00Z',
    '1970-01-01T00:00Z',
    '2000-02-29T00:00Z',
  ];
  const instant = fc.oneof(
    fc
      .tuple(fc.constantFrom(...changes), fc.integer({ min: -60, max: 60 }))
      .map(([at, n]) => Date.parse(at) + (n * HOUR) / 2),
    fc.integer({ min: -2e9, max: 4e9 }).map((seconds) => seconds * 1000 + 999),
    fc.integer({ min: -2e6, max: 2e6 }).map((days) => days * 24 * HOUR),
  );
  const times = sample(orNull(instant), 400).map((millis) => (millis === null ? null : new Date(millis)));
  const columns = {
    t: times.slice(0, 200),
    d: times.slice(200).map((time) => time && new Date(Math.floor(time / 24 / HOUR) * 24 * HOUR)),
    n: sample(orNull(fc.integer({ min: -500, max: 500 })), 200),
  };
  const types = { t: 'timestamp', d: 'date', n: 'integer' };
  const precise = F.timestampSeconds(F.col('n').divide(7).plus(1541300400));
  const CALLS = [
    ...'year quarter month weekOfYear dayOfYear dayOfMonth dayOfWeek weekday hour minute second lastDay toDate unixTimestamp'
      .split(' ')
      .map((name) => F[name]('t')),
    ...['yearofweek', 'dow_iso', 'second'].map((field) => F.extract(field, 't')),
    ...['year', 'quarter', 'week', 'day', 'hour'].map((unit) => F.dateTrunc(unit, 't')),
    ...['dateAdd', 'dateSub', 'addMonths'].map((name) => F[name]('t', F.col('n'))),
    ...[F.dateTrunc('day', 'd'), F.dateTrunc('hour', 't', 'Australia/Lord_Howe'), F.trunc('t', 'month')],
    ...[F.dateDiff('t', 'd'), F.monthsBetween('d', F.addMonths(F.dateAdd('d', F.col('n')), 1)), F.unixMillis('d')],
    ...[F.makeDate('n', F.month('t'), 28), F.makeDate('n', 2, F.dayOfMonth('t')), F.window('t', '7 hours')],
    ...[F.timestampSeconds('n'), F.timestampMillis('n'), F.dateAdd('d', 1e8), F.toUtcTimestamp('t', zone)],
  ];
  test.each(CALLS.map((call) => [String(call), call]))('%s', (_, call) => expectCompiled(columns, types, call, zone));

  test.each(
    [
      F.dateFormat('t', 'yyyy-MM-dd HH:mm'),
      F.dateFormat('t', 'EEE a'),
      F.monthsBetween('t', 'd', false),
      F.toUtcTimestamp(F.fromUtcTimestamp(precise, 'Asia/Kolkata'), zone).cast('string'),
    ].map((call) => [String(call), call]),
  )('%s', (_, call) => expectCompiled(columns, types, F.concat(call), zone, 'javascript'));

  test.each([1, -1, 1 / 7])('times in order, by steps of %d quarter hours across changes of the clocks', (step) => {
    const seconds = changes.flatMap((at) =>
      Array.from({ length: 901 }, (_, i) => Date.parse(at) / 1000 + (i - 450) * 900 * step),
    );
    const t = F.timestampSeconds('s');
    return expectCompiled({ s: seconds }, { s: 'double' }, F.concatWs(' ', F.hour(t), F.extract('second', t)), zone);
  });

  test('the parts of the first and the last dates, and of the days around the ends of centuries', async () => {
    const years = [-271_820, -400, -1, 0, 1, 1600, 1900, 2000, 2100, 275_760];
    const marches = years.map((year) => new Date(0).setUTCFullYear(year, 2, 1));
    const t = marches.flatMap((at) =>
      [-61, -60, -59, -1, 0].flatMap((days) => [-1, 0].map((ms) => new Date(at + days * 24 * HOUR + ms))),
    );
    for (const name of ['year', 'quarter', 'month', 'weekOfYear', 'dayOfYear', 'dayOfMonth', 'weekday', 'hour'])
      await expectCompiled({ t }, { t: 'timestamp' }, F[name]('t'), zone);
  });
});

describe('text', () => {
  const character = fc.constantFrom('a', 'a', 'b', 'Z', '@', '[', '_', 'é', 'Σ', '語', '😀', '\ud83d', '\n');
  const ascii = fc.string({ unit: fc.constantFrom('a', 'b', 'Z'), maxLength: 50, size: 'max' });
  const text = fc.oneof(
    fc.string({ unit: character, maxLength: 40, size: 'max' }),
    fc.string({ unit: character }),
    ascii,
  );
  const texts = sample(orNull(text), 300);
  const valid = Uint8Array.from(texts, (each) => each !== null);
  const distinct = [...new Set(texts.map((each) => each ?? ''))];
  const codes = Int32Array.from(texts, (each) => distinct.indexOf(each ?? ''));
  const FORMS = {
    'on bytes': textColumnOf(texts, valid),
    'once for each distinct text': textColumn(codes, Dictionary.ofStrings(distinct, true), valid),
  };

  function evaluate(call, column, compiles) {
    const scalar = bind(
      'select',
      { form: 'row', fields: [{ name: 's', type: 'string', nullable: true }] },
      operandOf(call),
    );
    const [arena, details] = [new Arena(), []];
    try {
      const evaluator = new Evaluator({ tuning: DEFAULT_TUNING, compiles }, arena, ({ detail }) =>
        details.push(detail),
      );
      evaluator.open({ kind: 'tuple', length: column.length, items: [column] });
      return { values: toValues(evaluator.column(scalar)), details };
    } finally {
      arena.release();
    }
  }

  function expectAlike(call) {
    const plain = evaluate(call, valueColumn(texts), false).values;
    for (const [way, column] of Object.entries(FORMS)) {
      const { values, details } = evaluate(call, column, true);
      expect(values, `${call}, ${way}`).toEqual(plain);
      expect(details).toContain(way);
    }
  }

  test('length and case', () => {
    const others = [F.length(F.upper('s')), F.lower('s').isNull(), F.nullIf(F.length('s'), 0), F.length('s').divide(2)];
    for (const call of [F.length('s'), F.lower('s'), F.upper('s'), ...others]) expectAlike(call);
  });

  test('the length of texts that are all ASCII', () => {
    const plain = sample(ascii, 50);
    expect(evaluate(F.length('s'), textColumnOf(plain), true).values).toEqual(plain.map(({ length }) => length));
  });

  test('substring, left and right', () => {
    const counts = [-(2 ** 40), -33, -3, -1, 0, 1, 2, 17, 33, 2 ** 40];
    for (const n of counts) {
      for (const call of [F.left('s', n), F.right('s', n), F.substring('s', n)]) expectAlike(call);
      for (const length of [-1, 2, 20]) expectAlike(F.substring('s', n, length));
    }
  });

  test('like', () => {
    const unit = fc.constantFrom('%', '%', '%', '_', '\\_', 'a', 'a', 'b', 'é', '😀', '\ud83d');
    for (const pattern of sample(fc.string({ unit, maxLength: 6 }), 150)) expectAlike(F.like('s', pattern));
  });

  test('contains, startsWith, endsWith and eq', () => {
    for (const part of [
      '',
      'a',
      'ab',
      '_',
      'é',
      '😀a',
      'abZab',
      ...texts.filter((each) => each?.isWellFormed()).slice(0, 9),
    ])
      for (const name of ['contains', 'startsWith', 'endsWith', 'eq']) expectAlike(F.col('s')[name](part));
  });
});
