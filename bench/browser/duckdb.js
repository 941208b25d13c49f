import { AsyncDuckDB, VoidLogger } from '@duckdb/duckdb-wasm';
import { tableFromArrays } from 'apache-arrow';

const served = (file) => new URL(file, location.href).href;

/** `eh` is the build that DuckDB-Wasm chooses by default, and `coi` its build with threads. */
export async function load(columns, { bundle }) {
  const database = new AsyncDuckDB(new VoidLogger(), new Worker(served(`duckdb-browser-${bundle}.worker.js`)));
  const threads = bundle === 'coi' ? served('duckdb-browser-coi.pthread.worker.js') : null;
  await database.instantiate(served(`duckdb-${bundle}.wasm`), threads);
  if (threads) await database.open({ maximumThreads: navigator.hardwareConcurrency });
  const connection = await database.connect();
  await connection.query('SET autoinstall_known_extensions = false; SET autoload_known_extensions = false');
  await connection.insertArrowTable(tableFromArrays(columns), { name: columns.text ? 'coded' : 'data' });
  // Foldspar keeps text as dictionary codes, and an ENUM lets DuckDB do the same.
  if (columns.text) {
    await connection.query(`CREATE TYPE label AS ENUM (SELECT 'id' || range FROM range(1000));
      CREATE TABLE data AS SELECT * REPLACE (('id' || text)::label AS text) FROM coded; DROP TABLE coded`);
  }
  return async ({ keys, aggregates }) => {
    const calls = aggregates.map((name) => (name === 'count' ? 'count(*)::DOUBLE' : `${name}(value)`));
    const result = await connection.query(`SELECT ${[...keys, ...calls]} FROM data GROUP BY ${keys}`);
    return () => result.schema.fields.map((_, i) => [...result.getChildAt(i)]);
  };
}
