import { deepStrictEqual } from 'node:assert';
import { median } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const ROWS = 1_000_000;
const PROCESSES = Number(process.env.BENCH_PROCESSES ?? 5);

const view = (column, descending, origin) => ({ column, descending, origin, offset: 0 });
const bothWays = (...columns) => columns.flatMap((column) => [view(column, true), view(column, false)]);
const KINDS = {
  'Sort on numbers': bothWays('delay', 'distance', 'time', 'id'),
  'Sort on text': bothWays('origin', 'destination'),
  'Filter and sort': ['SFO', 'ORD', 'BOS', 'ATL', 'SEA', 'DEN', 'MIA'].map((origin) => view('delay', true, origin)),
};

/** In a new process, right after the load: the first view, the median of the first three, and that of the others. */
function measure(engine, views) {
  return withWorker('engine', async (call) => {
    await call('load', engine, ROWS);
    const { times, values } = await call('firstPage', views);
    return { values, figures: [times[0], median(times.slice(0, 3)), median(times.slice(3))] };
  });
}

const rows = [];
for (const [title, views] of Object.entries(KINDS)) {
  const runs = [];
  while (runs.length < PROCESSES) {
    const [rowcast, duckdb] = [await measure('rowcast', views), await measure('duckdb', views)];
    deepStrictEqual(rowcast.values, duckdb.values, `The engines disagree: ${title}`);
    runs.push([rowcast.figures, duckdb.figures]);
  }
  for (const [at, which] of ['the first view', 'the first three', 'later views'].entries()) {
    const [rowcast, duckdb] = [0, 1].map((engine) => median(runs.map((run) => run[engine][at])));
    const lowestRatio = Math.min(...runs.map((run) => run[1][at] / run[0][at]));
    rows.push([`${title}, ${which}`, rowcast, duckdb, duckdb / rowcast, lowestRatio]);
  }
}
printTable(['First page of 1,000,000 rows, ms', 'Rowcast', 'DuckDB', 'DuckDB ÷ Rowcast', 'In the worst process'], rows);
