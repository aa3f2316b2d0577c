import { median } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { until } from '../lib/subscribers.js';
import { watchViews } from '../lib/ticket-clients.js';
import { VIEW_KINDS } from '../lib/tickets.js';
import { withWorker } from '../lib/worker.js';

const [ROWS, FEW, MANY] = [500_000, 50, 5000];
const [ROUNDS, WRITES] = [5, 2000];
const TITLES = {
  eq: 'Each user’s rows, by `eq`',
  in: 'Each user’s rows, by `in`',
  range: 'Ranges of one column',
  offset: 'Offsets in one order',
};
const KINDS = process.env.BENCH_VIEWS?.split(',') ?? Object.keys(TITLES);

/** In µs of the server's CPU. The writes go to the same views whatever their number, so the events are the same. */
function measure(kind, rowCount) {
  return withWorker('tickets', async (call) => {
    const url = await call('start', rowCount);
    const microsecondsEach = async (count, work) => {
      const before = await call('usage');
      await work();
      return (((await call('usage')).cpuMs - before.cpuMs) * 1000) / count;
    };
    let [events, writes] = [0, 0];
    const open = (from, to) => {
      const views = Array.from({ length: to - from }, (_, at) => VIEW_KINDS[kind].view(from + at));
      return watchViews(url, views, () => events++);
    };
    const write = async () => {
      await call('write', kind, FEW, WRITES);
      writes += WRITES;
      await until(() => events === writes, 'one event for each write');
    };
    const timeWrites = async () => {
      const rounds = [];
      for (let round = 0; round <= ROUNDS; round++) rounds.push(await microsecondsEach(WRITES, write));
      return median(rounds.slice(1));
    };

    const watched = [await open(0, FEW)];
    await timeWrites();
    const amongFew = await timeWrites();
    const opening = await microsecondsEach(MANY - FEW, async () => watched.push(await open(FEW, MANY)));
    const amongMany = await timeWrites();
    for (const { stop } of watched) stop();
    return [amongFew, amongMany, amongMany / amongFew, opening, opening / amongFew];
  });
}

const rows = [];
for (const kind of KINDS) rows.push([TITLES[kind], ...(await measure(kind, ROWS))]);
if (KINDS.includes('eq')) rows.push(['By `eq`, on a fifth of the rows', ...(await measure('eq', ROWS / 5))]);
printTable(
  [
    '500,000 rows, server CPU in µs',
    'A write, 50 views',
    'A write, 5,000 views',
    'Ratio',
    'Opening a view',
    'In writes',
  ],
  rows,
);
