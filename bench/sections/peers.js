import { deepStrictEqual } from 'node:assert';
import { figure, printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const NAMES = {
  rowcast: 'Rowcast',
  duckdb: 'DuckDB',
  sqlite: 'SQLite',
  perspective: 'Perspective',
  tanstack: 'TanStack DB',
};
const ENGINES = process.env.BENCH_ENGINES?.split(',') ?? Object.keys(NAMES);
const SIZES = process.env.BENCH_ROWS?.split(',').map(Number) ?? [100_000, 1_000_000];

const view = (column, options) => ({ column, descending: false, offset: 0, ...options });
const descending = true;

function stepsFor(count) {
  const offset = count / 2;
  const byDelay = view('delay', { descending });
  const bothWays = (columns, options) =>
    columns.flatMap((column) => [view(column, options), view(column, { ...options, descending })]);
  const airports = ['SFO', 'ORD', 'BOS', 'ATL', 'SEA', 'DEN', 'MIA'];
  return [
    { title: 'The very first page of the process', call: ['firstPage', [byDelay]] },
    { title: 'Memory added, one sorted view (MB)', call: ['memory', byDelay] },
    {
      title: 'First page, new sort on numbers',
      call: ['firstPage', [...bothWays(['distance', 'time', 'id']), view('delay')]],
    },
    {
      title: 'First page, new sort on text',
      call: ['firstPage', bothWays(['origin', 'destination'])],
    },
    {
      title: 'First page, new filter and sort',
      call: ['firstPage', airports.map((origin) => ({ ...byDelay, origin }))],
    },
    { title: 'One upsert, 100 rows from the top', call: ['tick', byDelay, 1] },
    { title: '1,000 upserts, 100 rows', call: ['tick', byDelay, 1000] },
    { title: 'One upsert, 100 rows from the middle', call: ['tick', { ...byDelay, offset }, 1] },
    {
      title: 'Memory added, after a read from the middle (MB)',
      call: ['memory', { ...byDelay, offset }],
    },
    {
      title: 'Middle page of a new sort',
      call: ['firstPage', [...bothWays(['distance', 'time'], { offset }), view('delay', { offset })]],
    },
  ];
}

function measure(engine, count, steps) {
  return withWorker('engine', async (call) => {
    const results = [await call('load', engine, count)];
    try {
      for (const step of steps) results.push(await call(...step.call));
    } catch (error) {
      if (!error.isLate || engine === 'rowcast') throw error;
      results.push({ figure: error.message });
    }
    return results;
  });
}

for (const count of SIZES) {
  const steps = stepsFor(count);
  const results = {};
  for (const engine of ENGINES) results[engine] = await measure(engine, count, steps);

  const rows = [{ title: 'Load' }, ...steps].map(({ title }, at) => {
    const finished = ENGINES.filter((engine) => typeof results[engine][at]?.figure === 'number');
    for (const engine of finished)
      deepStrictEqual(results[engine][at].values, results[finished[0]][at].values, `${engine} disagrees: ${title}`);
    const [peer] = finished
      .filter((engine) => engine !== 'rowcast')
      .toSorted((a, b) => results[a][at].figure - results[b][at].figure);
    const ratio =
      peer && results.rowcast && `${figure(results[peer][at].figure / results.rowcast[at].figure)}× ${NAMES[peer]}`;
    return [title, ...ENGINES.map((engine) => results[engine][at]?.figure), ratio];
  });
  printTable([`${figure(count)} rows, ms`, ...ENGINES.map((engine) => NAMES[engine]), 'Best peer ÷ Rowcast'], rows);
}
