import { printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const run = (...args) => withWorker('shapes', (call) => call(...args));

const rows = [];
for (const name of await run('names')) rows.push([name, ...(await run('shape', name))]);
printTable(['1,000,000 rows, ms', 'Load', 'First page', 'Middle page', 'Tick, middle', 'Memory added (MB)'], rows);

const megabytes = await run('churn');
printTable(
  ['Upserts and deletes', ...megabytes.map((_, at) => at * 2_000_000)],
  [['Resident memory (MB)', ...megabytes]],
);
