import { strictEqual } from 'node:assert';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { flights } from '../lib/flights.js';
import { timeMs } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { longestStallMs } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const PARQUET = new URL('../node_modules/vega-datasets/data/flights-3m.parquet', import.meta.url);
const ENCODERS = {
  csv: (rows) => [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))].join('\n'),
  json: (rows) => JSON.stringify(rows),
};

/** DuckDB reads the same bytes from a file into a table, on one thread as Rowcast does, and finds the types itself. */
async function duckDbMs(format, body, count) {
  const folder = mkdtempSync(join(tmpdir(), 'rowcast-bench-'));
  const instance = await DuckDBInstance.create(':memory:', { threads: '1' });
  try {
    const path = join(folder, `flights.${format}`);
    writeFileSync(path, body);
    const connection = await instance.connect();
    const ms = await timeMs(() => connection.run(`CREATE TABLE flights AS FROM read_${format}($1)`, [path]));
    strictEqual((await connection.runAndReadAll('SELECT count(*)::INT FROM flights')).getRows()[0][0], count);
    connection.closeSync();
    return ms;
  } finally {
    instance.closeSync();
    rmSync(folder, { recursive: true });
  }
}

const results = [];
for (const [format, count] of [
  ['csv', 250_000],
  ['csv', 1_000_000],
  ['json', 1_000_000],
  ['parquet', 3_000_000],
]) {
  const body = format === 'parquet' ? readFileSync(PARQUET) : Buffer.from(ENCODERS[format](flights(count)));
  const peerMs = await duckDbMs(format, body, count);
  await withWorker('server', async (call) => {
    const url = await call('start', 'rowcast', 0);
    await longestStallMs(url);
    const importMs = await timeMs(async () => {
      const answer = await fetch(new URL(`tables/flights/import?format=${format}`, url), { method: 'POST', body });
      strictEqual((await answer.json()).rowCount, count);
    });
    const [stall, { peakMegabytes }] = [await longestStallMs(url), await call('usage')];
    const exportMs = await timeMs(async () => {
      const answer = await fetch(new URL(`tables/flights/export?format=${format}`, url));
      strictEqual(answer.status, 200);
      await answer.arrayBuffer();
    });
    const megabytes = body.length / 2 ** 20;
    results.push([format, count, megabytes, importMs, peerMs, importMs / peerMs, stall, peakMegabytes, exportMs]);
  });
}
printTable(
  [
    'Format',
    'Rows',
    'File (MB)',
    'Import (ms)',
    'DuckDB (ms)',
    'To DuckDB',
    'Longest stall (ms)',
    "Server's peak memory (MB)",
    'Export (ms)',
  ],
  results,
);
