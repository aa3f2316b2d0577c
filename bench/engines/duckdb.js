import { DOUBLE, DuckDBConnection, DuckDBDataChunk, INTEGER, VARCHAR } from '@duckdb/node-api';

const COLUMNS = 'time DOUBLE, delay INTEGER, distance INTEGER, origin VARCHAR, destination VARCHAR';
const TYPES = [INTEGER, DOUBLE, INTEGER, INTEGER, VARCHAR, VARCHAR];
const CHUNK_ROWS = 2048;

const valuesOf = ({ id, time, delay, distance, origin, destination }) => [
  id,
  time,
  delay,
  distance,
  origin,
  destination,
];

export function prepare(flights) {
  const chunkAt = (_, at) => flights.slice(at * CHUNK_ROWS, (at + 1) * CHUNK_ROWS).map(valuesOf);
  return Array.from({ length: Math.ceil(flights.length / CHUNK_ROWS) }, chunkAt);
}

/** DuckDB's docs advise the appender, with whole chunks, for bulk loads. */
async function append(connection, table, chunks) {
  const appender = await connection.createAppender(table);
  for (const rows of chunks) {
    const chunk = DuckDBDataChunk.create(TYPES);
    chunk.setRows(rows);
    appender.appendDataChunk(chunk);
  }
  appender.closeSync();
}

export async function load(chunks) {
  const connection = await DuckDBConnection.create();
  await connection.run(
    `CREATE TABLE flights (id INTEGER PRIMARY KEY, ${COLUMNS}); CREATE TABLE batch (id INTEGER, ${COLUMNS})`,
  );
  await append(connection, 'flights', chunks);
  const statement = await connection.prepare('INSERT OR REPLACE INTO flights VALUES ($1, $2, $3, $4, $5, $6)');
  return {
    connection,
    upsert: (flight) => {
      statement.bind(valuesOf(flight), TYPES);
      return statement.run();
    },
    async upsertMany(batch) {
      await append(connection, 'batch', prepare(batch));
      await connection.run('INSERT OR REPLACE INTO flights SELECT * FROM batch; TRUNCATE batch');
    },
    async openView({ column, descending, origin, offset }) {
      const page = await connection.prepare(
        `SELECT * FROM flights ${origin ? 'WHERE origin = $1' : ''} ORDER BY ${column} ${descending ? 'DESC' : 'ASC'}, id LIMIT 100 OFFSET ${offset}`,
      );
      if (origin) page.bind([origin]);
      return { read: async () => (await page.runAndReadAll()).getRowObjects(), close: () => page.destroySync() };
    },
  };
}
