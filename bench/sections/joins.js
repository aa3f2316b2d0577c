import { deepStrictEqual } from 'node:assert';
import { figure, printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const PEERS = { sqlite: 'SQLite', duckdb: 'DuckDB', perspective: 'Perspective', tanstack: 'TanStack DB' };
const COUNT = Number(process.env.BENCH_ROWS ?? 1_000_000);

const results = {};
for (const engine of ['rowcast', ...Object.keys(PEERS)]) {
  try {
    results[engine] = await withWorker('joins', (call) => call('measure', engine, COUNT));
    deepStrictEqual(results[engine].values, results.rowcast.values, `${engine} disagrees`);
  } catch (error) {
    // A peer may run out of time or memory at this size.
    if (engine === 'rowcast' || error.code === 'ERR_ASSERTION') throw error;
    results[engine] = { open: error.message, tick: error.message };
  }
}
const row = (title, name) => {
  const finished = Object.keys(PEERS).filter((peer) => typeof results[peer][name] === 'number');
  const [peer] = finished.toSorted((a, b) => results[a][name] - results[b][name]);
  const ratio = peer && `${figure(results[peer][name] / results.rowcast[name])}× ${PEERS[peer]}`;
  return [title, ...Object.values(results).map((result) => result[name]), ratio];
};
printTable(
  [`${figure(COUNT)} flights, ms`, 'Rowcast', ...Object.values(PEERS), 'Best peer ÷ Rowcast'],
  [
    row('Set up the join, and read it', 'open'),
    row('One flight changes; 100 rows by state, and the ten most delayed airports', 'tick'),
  ],
);

const own = await withWorker('joins', (call) => call('rowcastAlone', COUNT));
printTable(['Rowcast', 'Figure'], Object.entries(own));
