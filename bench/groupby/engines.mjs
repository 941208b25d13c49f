// Each engine loads the table in its own best ordinary way, and returns a function from a question to `{ run, answer }`.
import { spawn, spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import * as F from '../../dist/functions.js';
import { createContext } from '../../dist/index.js';
import { connect } from '../duckdb.mjs';
import { TEXT_KEYS } from './data.mjs';
import { FACTORS, fingerprintOf, fingerprintSql, MODULUS, sqlOf } from './questions.mjs';

const require = createRequire(import.meta.url);

async function foldspar({ takeColumns }) {
  const sc = createContext({ memoryLimit: 16 * 2 ** 30 });
  const table = sc.createDataFrame(takeColumns()).cache();
  await table.count();
  const aggregates = [
    [F.sum('v1')],
    [F.sum('v1')],
    [F.sum('v1'), F.avg('v3')],
    [F.avg('v1'), F.avg('v2'), F.avg('v3')],
    [F.sum('v1'), F.sum('v2'), F.sum('v3')],
    [F.median('v3'), F.stddev('v3')],
    [F.max('v1').minus(F.min('v2'))],
    [F.topK('v3', 2)],
    [F.pow(F.corr('v1', 'v2'), 2)],
    [F.sum('v3'), F.count('*')],
  ];
  let result;
  const release = () => result?.unpersist();
  const ask = (question) => ({
    // Every run builds a new plan, so it finds nothing cached but the input. Its result is held as a cached Dataset.
    async run() {
      release();
      result = table
        .groupBy(...question.keys)
        .agg(...aggregates[question.number - 1].map((column, i) => column.as(question.values[i])))
        .cache();
      await result.count();
    },
    answer: async () => fingerprintOf(question, await result.collectColumns()),
  });
  return ask;
}

const INTEGERS = ['id4', 'id5', 'id6', 'v1', 'v2'];

/** Text keys become ENUMs. */
function loadingSql(file) {
  const types = TEXT_KEYS.map(
    (key) => `CREATE TYPE ${key}s AS ENUM (SELECT DISTINCT ${key} FROM raw WHERE ${key} IS NOT NULL)`,
  );
  const casts = [
    ...TEXT_KEYS.map((key) => `${key}::${key}s AS ${key}`),
    ...INTEGERS.map((name) => `${name}::INTEGER AS ${name}`),
  ];
  const offline = ['autoinstall_known_extensions', 'autoload_known_extensions'].map(
    (setting) => `SET ${setting} = false`,
  );
  return [
    ...offline,
    `CREATE TABLE raw AS FROM '${file}'`,
    ...types,
    `CREATE TABLE x AS SELECT ${casts}, v3 FROM raw`,
    'DROP TABLE raw',
  ].join(';');
}

async function duckdb({ file }) {
  const connection = await connect();
  await connection.run(loadingSql(file));
  const ask = (question) => ({
    run: () => connection.run(sqlOf(question)),
    answer: async () => (await connection.runAndReadAll(fingerprintSql(question, `(${sqlOf(question)})`))).getRows()[0],
  });
  return ask;
}

async function duckdbWasm({ file }) {
  const { createDuckDB, NODE_RUNTIME, VoidLogger } = require('@duckdb/duckdb-wasm/dist/duckdb-node-blocking.cjs');
  const bundle = { mainModule: require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm') };
  const db = await createDuckDB({ mvp: bundle, eh: bundle }, new VoidLogger(), NODE_RUNTIME);
  await db.instantiate();
  db.open({});
  const connection = db.connect();
  connection.query(loadingSql(file));
  const ask = (question) => ({
    run: () => connection.query(`CREATE OR REPLACE TEMP TABLE result AS ${sqlOf(question)}`),
    answer: () => [...connection.query(fingerprintSql(question, 'result')).get(0).toArray()],
  });
  return ask;
}

async function polars({ file }) {
  const { default: pl } = await import('nodejs-polars');
  const { col } = pl;
  const casts = [
    ...TEXT_KEYS.map((key) => col(key).cast(pl.Categorical)),
    ...INTEGERS.map((name) => col(name).cast(pl.Int32)),
  ];
  const table = pl
    .readCSV(file)
    .withColumns(...casts)
    .rechunk();
  const aggregates = [
    [col('v1').sum()],
    [col('v1').sum()],
    [col('v1').sum(), col('v3').mean()],
    [col('v1').mean(), col('v2').mean(), col('v3').mean()],
    [col('v1').sum(), col('v2').sum(), col('v3').sum()],
    [col('v3').median(), col('v3').std()],
    [col('v1').max().minus(col('v2').min())],
    [col('v3').dropNulls().sort({ descending: true }).head(2)],
    [pl.pearsonCorr('v1', 'v2').pow(2)],
    [col('v3').sum(), pl.len()],
  ];
  const ask = ({ keys, values, list, number }) => ({
    run: () =>
      table
        .lazy()
        .groupBy(keys)
        .agg(...aggregates[number - 1].map((column, i) => column.alias(values[i])))
        .collect(),
    answer(result) {
      const numberOf = (key) =>
        (TEXT_KEYS.includes(key) ? col(key).cast(pl.Utf8).str.slice(2, 10) : col(key)).cast(pl.Int64).fillNull(0);
      const weight = keys
        .map((key, i) => numberOf(key).mul(FACTORS[i]))
        .reduce((a, b) => a.plus(b))
        .modulo(MODULUS)
        .plus(1);
      const sums = values.map((name) =>
        (list ? col(name).lst.sum() : col(name)).cast(pl.Float64).fillNan(0).mul(weight).sum(),
      );
      return [result.height, ...result.select(...sums).row(0)];
    },
  });
  return ask;
}

async function arquero({ takeColumns }) {
  const { table, op } = await import('arquero');
  const loaded = table(takeColumns());
  const rollups = [
    { a: op.sum('v1') },
    { a: op.sum('v1') },
    { a: op.sum('v1'), b: op.mean('v3') },
    { a: op.mean('v1'), b: op.mean('v2'), c: op.mean('v3') },
    { a: op.sum('v1'), b: op.sum('v2'), c: op.sum('v3') },
    { a: op.median('v3'), b: op.stdev('v3') },
    { a: 'd => op.max(d.v1) - op.min(d.v2)' },
    { a: op.array_agg('v3') },
    { a: 'd => op.corr(d.v1, d.v2) ** 2' },
    { a: op.sum('v3'), b: op.count() },
  ];
  const largestTwo = (values) =>
    values
      .filter((value) => value !== null)
      .sort((x, y) => y - x)
      .slice(0, 2);
  const ask = (question) => ({
    run() {
      const result = loaded
        .groupby(question.keys)
        .rollup(rollups[question.number - 1])
        .data();
      return question.list ? { ...result, a: result.a.map(largestTwo) } : result;
    },
    answer: (result) => fingerprintOf(question, result),
  });
  return ask;
}

const PYTHON = process.env.PYSPARK_PYTHON ?? 'python3';
export const hasSpark = () => spawnSync(PYTHON, ['-c', 'import pyspark']).status === 0;

async function spark({ file }) {
  const child = spawn(PYTHON, [fileURLToPath(new URL('spark.py', import.meta.url)), file], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const send = async (sql) => {
    child.stdin.write(`${JSON.stringify(sql)}\n`);
    return JSON.parse((await replies.next()).value);
  };
  await send(['CACHE TABLE x']);
  const inSpark = (question) =>
    sqlOf(question).replace('max(v3, 2)', 'slice(sort_array(collect_list(v3), false), 1, 2)');
  const ask = (question) => ({
    run: () =>
      send([
        'UNCACHE TABLE IF EXISTS result',
        'DROP VIEW IF EXISTS result',
        `CACHE TABLE result AS ${inSpark(question)}`,
      ]),
    answer: () => send([fingerprintSql(question, 'result', (name) => `aggregate(${name}, 0D, (x, y) -> x + y)`)]),
  });
  return ask;
}

export const ENGINES = {
  Foldspar: foldspar,
  DuckDB: duckdb,
  Polars: polars,
  'DuckDB-Wasm': duckdbWasm,
  Arquero: arquero,
  Spark: spark,
};
