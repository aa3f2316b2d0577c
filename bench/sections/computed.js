import { againstPeers } from '../lib/against-peers.js';
import { printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const PEERS = { sqlite: 'SQLite', perspective: 'Perspective', tanstack: 'TanStack DB' };
const COUNT = Number(process.env.BENCH_ROWS ?? 1_000_000);

await againstPeers('computed', COUNT, PEERS, {
  firstPage: 'Define `delay / distance`, and read its first page',
  tick: 'One upsert, 100 rows',
});

const own = await withWorker('computed', (call) => call('rowcastAlone', COUNT));
printTable(
  ['Rowcast', 'Figure'],
  [
    ['A tick sorted by the computed column ÷ a plain tick', own.tickRatio],
    ['A server’s longest stall while it defines the column (ms)', own.stall],
  ],
);
