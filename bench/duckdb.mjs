import { DOUBLE, DuckDBDataChunk, DuckDBInstance, INTEGER } from '@duckdb/node-api';

const CHUNK_ROWS = 2048;

/** Native DuckDB in memory, on all cores. */
export async function connect() {
  return (await DuckDBInstance.create(':memory:')).connect();
}

/** Replaces a table with these Int32Array and Float64Array columns. */
export async function loadTable(connection, table, columns) {
  const arrays = Object.values(columns);
  const types = arrays.map((array) => (array instanceof Int32Array ? INTEGER : DOUBLE));
  await connection.run(
    `CREATE OR REPLACE TABLE ${table} (${Object.keys(columns).map((name, i) => `${name} ${types[i]}`)})`,
  );
  const appender = await connection.createAppender(table);
  for (let start = 0; start < arrays[0].length; start += CHUNK_ROWS) {
    const chunk = DuckDBDataChunk.create(types, Math.min(CHUNK_ROWS, arrays[0].length - start));
    chunk.setColumns(arrays.map((array) => array.subarray(start, start + CHUNK_ROWS)));
    appender.appendDataChunk(chunk);
  }
  appender.closeSync();
}
