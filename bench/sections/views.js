import { median } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { until } from '../lib/subscribers.js';
import { watchViews } from '../lib/ticket-clients.js';
import { VIEW_KINDS } from '../lib/tickets.js';
import { withWorker } from '../lib/worker.js';

const [ROWS, FEW, MANY] = [500_000, 50, 5000];
const [WARM_UP_ROUNDS, ROUNDS, WRITES] = [5, 15, 2000];
const TITLES = {
  eq: 'Each user’s rows, by `eq`',
  in: 'Each user’s rows, by `in`',
  range: 'Ranges of one column',
  offset: 'Offsets in one order',
};
const KINDS = process.env.BENCH_VIEWS?.split(',') ?? Object.keys(TITLES);

/** Starts a server with `viewCount` views. The figures are in µs of its CPU. */
async function serve(call, kind, rowCount, viewCount) {
  const url = await call('start', rowCount);
  const microsecondsEach = async (count, work) => {
    const before = await call('usage');
    await work();
    return (((await call('usage')).cpuMs - before.cpuMs) * 1000) / count;
  };
  let [events, writes] = [0, 0];
  let watched;
  const views = Array.from({ length: viewCount }, (_, at) => VIEW_KINDS[kind].view(at));
  const opening = await microsecondsEach(
    viewCount,
    async () => (watched = await watchViews(url, views, () => events++)),
  );
  // The writes go to the same views whatever their number, so the events are the same.
  const timeWrites = () =>
    microsecondsEach(WRITES, async () => {
      await call('write', kind, FEW, WRITES);
      writes += WRITES;
      await until(() => events === writes, 'one event for each write');
    });
  return { opening, timeWrites, stop: watched.stop };
}

/** Two servers alternate, so that a busy moment of the machine weighs on both. */
function measure(kind, rowCount) {
  return withWorker('tickets', (callFew) =>
    withWorker('tickets', async (callMany) => {
      const [few, many] = [await serve(callFew, kind, rowCount, FEW), await serve(callMany, kind, rowCount, MANY)];
      const rounds = [];
      while (rounds.length < WARM_UP_ROUNDS + ROUNDS) rounds.push([await few.timeWrites(), await many.timeWrites()]);
      few.stop();
      many.stop();
      const [amongFew, amongMany] = [0, 1].map((at) => median(rounds.slice(WARM_UP_ROUNDS).map((round) => round[at])));
      return [amongFew, amongMany, amongMany / amongFew, many.opening, many.opening / amongFew];
    }),
  );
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
