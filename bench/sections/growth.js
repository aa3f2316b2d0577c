import { printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const rows = [];
for (const [title, withTotals] of [
  ['One upsert, 100 rows from the middle', false],
  ['The same, with totals and the ten busiest groups', true],
]) {
  const [small, large] = await withWorker('shapes', (call) => call('growth', [100_000, 1_000_000], withTotals));
  rows.push([title, small, large, large / small]);
}
printTable(['ms', '100,000 rows', '1,000,000 rows', 'Ratio'], rows);
