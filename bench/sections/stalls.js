import { timeMs } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { graphql, longestStallMs } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const middleBy = (column) => `{ view(orderBy: [{ column: "${column}" }]) { rows(offset: 500000) { columns } } }`;

const REQUESTS = {
  'Index on numbers': middleBy('distance'),
  'Index on a million distinct strings': middleBy('label'),
  'Index built by a sortBy mutation':
    'mutation { sortBy(column: "time", ascending: false) { rows(offset: 500000) { columns } } }',
  'Search in every column': '{ view(where: { search: "sfo 12" }) { count } }',
  'Totals, and groups with totals':
    '{ view { totals(column: "delay") { sum } groups(by: ["origin", "destination"]) { totals(column: "delay") { max } } } }',
  'getView of every row': '{ getView }',
  'rows, 200,000 at once': '{ view { rows(limit: 200000) { rowId columns } } }',
};

await withWorker('server', async (call) => {
  const url = await call('start', 'rowcast', 1_000_000, { withLabels: true });
  await graphql(url, '{ view { count } }');
  const rows = [];
  for (const [title, query] of Object.entries(REQUESTS)) {
    await longestStallMs(url);
    rows.push([title, await timeMs(() => graphql(url, query)), await longestStallMs(url)]);
  }
  printTable(['1,000,000 rows over HTTP, ms', 'Whole request', 'Longest stall'], rows);
});
