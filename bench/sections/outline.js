// A pivot table of flights by origin, destination and quarter of the day, with the delays summed by weekday.
// A tick is some upserts and a read of 100 lines. The processes take turns, and each figure is the median
// of its quietest round.
import { deepStrictEqual } from 'node:assert';
import { figure, printTable } from '../lib/report.js';
import { startWorker } from '../lib/worker.js';

const SIZES = process.env.BENCH_ROWS?.split(',').map(Number) ?? [100_000, 1_000_000];
const ROUNDS = 5;
const TOP = { offset: 0 };
const DEEP = { offset: 5000 };
const TICKS = [
  { title: 'One upsert, the first 100 lines', options: () => TOP, writeCount: 1 },
  { title: 'One upsert, 100 lines from line 5,000', options: () => DEEP, writeCount: 1 },
  { title: '1,000 upserts, the first 100 lines', options: () => TOP, writeCount: 1000 },
  {
    title: 'One upsert, 100 lines from the middle of all rows, with running sums',
    options: (count) => ({ offset: count / 2, depth: 4, runningSums: ['delay'] }),
    writeCount: 1,
    hasNoPeer: true,
  },
];

const runs = ['rowcast', 'perspective'].flatMap((engine) =>
  SIZES.map((count) => ({ engine, count, worker: startWorker('outline') })),
);

function rowOf(title, times) {
  const [ours, theirs] = [times.slice(0, SIZES.length), times.slice(SIZES.length)];
  const lead = theirs.at(-1) && `${figure(theirs.at(-1) / ours.at(-1))}×`;
  return [title, ...times, `${figure(ours.at(-1) / ours[0])}×`, lead];
}

try {
  const firstReads = [];
  const answers = [];
  for (const { engine, count, worker } of runs) {
    await worker.call('load', engine, count);
    firstReads.push(await worker.call('firstRead', TOP));
    answers.push([await worker.call('answerAfterWrites', TOP), await worker.call('answerAfterWrites', DEEP)]);
  }
  deepStrictEqual(answers.slice(0, SIZES.length), answers.slice(SIZES.length), 'Perspective disagrees');

  const rows = [rowOf('The first read', firstReads)];
  for (const [at, { title, options, writeCount, hasNoPeer }] of TICKS.entries()) {
    const times = runs.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [run, { engine, count, worker }] of runs.entries()) {
        if (hasNoPeer && engine !== 'rowcast') continue;
        times[run].push(await worker.call('tick', options(count), writeCount, 2 + at * ROUNDS + round));
      }
    }
    rows.push(
      rowOf(
        title,
        times.map((each) => (each.length > 0 ? Math.min(...each) : undefined)),
      ),
    );
  }
  const names = runs.map(
    ({ engine, count }) => `${engine === 'rowcast' ? 'Rowcast' : 'Perspective'}, ${figure(count)}`,
  );
  printTable(['ms', ...names, 'Rowcast, most rows ÷ fewest', 'Perspective ÷ Rowcast'], rows);
} finally {
  for (const { worker } of runs) worker.stop();
}
