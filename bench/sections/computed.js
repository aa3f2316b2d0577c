import { deepStrictEqual } from 'node:assert';
import { figure, printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const PEERS = { sqlite: 'SQLite', perspective: 'Perspective', tanstack: 'TanStack DB' };
const COUNT = Number(process.env.BENCH_ROWS ?? 1_000_000);

const results = {};
for (const engine of ['rowcast', ...Object.keys(PEERS)]) {
  results[engine] = await withWorker('computed', (call) => call('measure', engine, COUNT));
  deepStrictEqual(results[engine].values, results.rowcast.values, `${engine} disagrees`);
}
const row = (title, name) => {
  const [peer] = Object.keys(PEERS).toSorted((a, b) => results[a][name] - results[b][name]);
  const ratio = `${figure(results[peer][name] / results.rowcast[name])}× ${PEERS[peer]}`;
  return [title, ...Object.values(results).map((result) => result[name]), ratio];
};
printTable(
  [`${figure(COUNT)} rows, ms`, 'Rowcast', ...Object.values(PEERS), 'Best peer ÷ Rowcast'],
  [row('Define `delay / distance`, and read its first page', 'firstPage'), row('One upsert, 100 rows', 'tick')],
);

const own = await withWorker('computed', (call) => call('rowcastAlone', COUNT));
printTable(
  ['Rowcast', 'Figure'],
  [
    ['A tick sorted by the computed column ÷ a plain tick', own.tickRatio],
    ['A server’s longest stall while it defines the column (ms)', own.stall],
  ],
);
