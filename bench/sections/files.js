import { strictEqual } from 'node:assert';
import { flights } from '../lib/flights.js';
import { timeMs } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { longestStallMs } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const ENCODERS = {
  csv: (rows) => [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))].join('\n'),
  json: (rows) => JSON.stringify(rows),
};

const results = [];
for (const [format, count] of [
  ['csv', 250_000],
  ['csv', 1_000_000],
  ['json', 1_000_000],
]) {
  const body = Buffer.from(ENCODERS[format](flights(count)));
  await withWorker('server', async (call) => {
    const url = await call('start', 'rowcast', 0);
    await longestStallMs(url);
    const importMs = await timeMs(async () => {
      const answer = await fetch(new URL(`tables/flights/import?format=${format}`, url), { method: 'POST', body });
      strictEqual((await answer.json()).rowCount, count);
    });
    const [stall, { peakMegabytes }] = [await longestStallMs(url), await call('usage')];
    const exportMs = await timeMs(async () =>
      (await fetch(new URL(`tables/flights/export?format=${format}`, url))).arrayBuffer(),
    );
    results.push([format.toUpperCase(), count, body.length / 2 ** 20, importMs, stall, peakMegabytes, exportMs]);
  });
}
printTable(
  ['Format', 'Rows', 'File (MB)', 'Import (ms)', 'Longest stall (ms)', 'Peak memory (MB)', 'Export (ms)'],
  results,
);
