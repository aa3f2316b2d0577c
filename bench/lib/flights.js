// US flights, from the Bureau of Transportation Statistics, as the npm package vega-datasets ships them.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const SOURCE = fileURLToPath(new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url));
const CACHE = new URL('../.cache/flights.json', import.meta.url);

export async function prepareFlights() {
  if (existsSync(CACHE)) return;
  const { DuckDBConnection } = await import('@duckdb/node-api');
  const connection = await DuckDBConnection.create();
  const result = await connection.runAndReadAll(
    'SELECT epoch_ms(date)::DOUBLE AS time, delay::INT AS delay, distance::INT AS distance, origin, destination FROM read_parquet($1) LIMIT 1000000',
    [SOURCE],
  );
  mkdirSync(new URL('.', CACHE), { recursive: true });
  writeFileSync(CACHE, JSON.stringify(result.getColumnsObject()));
  connection.closeSync();
}

export function flights(count) {
  if (count === 0) return [];
  const { time, delay, distance, origin, destination } = JSON.parse(readFileSync(CACHE, 'utf8'));
  return Array.from({ length: count }, (_, id) => ({
    id,
    time: time[id],
    delay: delay[id],
    distance: distance[id],
    origin: origin[id],
    destination: destination[id],
  }));
}

export function asRows(objects) {
  return objects.map((columns) => ({ rowId: String(columns.id), columns }));
}

/** Whole numbers below a bound, the same in every process. */
export function randomFrom(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

/** Gives, at each call, a random flight with another delay. */
export function delayChanger(rows, seed) {
  const random = randomFrom(seed);
  return () => {
    const row = rows[random(rows.length)];
    return { ...row, delay: row.delay + 1 + random(300) };
  };
}
