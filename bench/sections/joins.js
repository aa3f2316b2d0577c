import { againstPeers } from '../lib/against-peers.js';
import { printTable } from '../lib/report.js';
import { withWorker } from '../lib/worker.js';

const PEERS = { sqlite: 'SQLite', duckdb: 'DuckDB', perspective: 'Perspective', tanstack: 'TanStack DB' };
const COUNT = Number(process.env.BENCH_ROWS ?? 1_000_000);

await againstPeers('joins', COUNT, PEERS, {
  open: 'Set up the join, and read it',
  tick: 'One flight changes; 100 rows by state, and the ten most delayed airports',
});

const own = await withWorker('joins', (call) => call('rowcastAlone', COUNT));
printTable(['Rowcast', 'Figure'], Object.entries(own));
