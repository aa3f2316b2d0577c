import { deepStrictEqual } from 'node:assert';
import { figure, printTable } from './report.js';
import { withWorker } from './worker.js';

const LONGEST_RUN_MS = 60_000;

/** Runs a worker's `measure` for Rowcast and each peer, checks that they agree, and prints the figures that `titles` name. */
export async function againstPeers(worker, count, peers, titles) {
  const results = {};
  for (const engine of ['rowcast', ...Object.keys(peers)]) {
    try {
      results[engine] = await withWorker(worker, (call) => call('measure', engine, count), LONGEST_RUN_MS);
      deepStrictEqual(results[engine].values, results.rowcast.values, `${engine} disagrees`);
    } catch (error) {
      if (engine === 'rowcast' || !error.isLate) throw error;
      results[engine] = { failure: error.message };
    }
  }
  const finished = Object.keys(peers).filter((peer) => !results[peer].failure);
  const rows = Object.entries(titles).map(([name, title]) => {
    const [peer] = finished.toSorted((a, b) => results[a][name] - results[b][name]);
    const ratio = peer && `${figure(results[peer][name] / results.rowcast[name])}× ${peers[peer]}`;
    return [title, ...Object.values(results).map((result) => result.failure ?? result[name]), ratio];
  });
  printTable([`${figure(count)} rows, ms`, 'Rowcast', ...Object.values(peers), 'Best peer ÷ Rowcast'], rows);
}
