// Commits a second on each log, and the time to restart. `BENCH_ROWS` sets the size of the restart.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { HOW_TO_GET_NATS, NATS_SERVER, startNatsCluster } from './logs/nats-cluster.js';

const MEASURE = fileURLToPath(new URL('logs/measure.js', import.meta.url));
const RUNS = 3;
const rowCount = Number(process.env.BENCH_ROWS?.split(',').at(-1) ?? 1_000_000);
if (!Number.isSafeInteger(rowCount) || rowCount < 1) throw new Error('BENCH_ROWS must be a whole number, 1 or more.');

async function measure(task, storage) {
  const args = [MEASURE, task, JSON.stringify(storage), String(rowCount)];
  const { stdout } = await promisify(execFile)(process.execPath, args, { timeout: 300_000 });
  return JSON.parse(stdout);
}

async function medianMs(task, storage) {
  const times = [];
  while (times.length < RUNS) times.push(await measure(task, storage));
  return times.toSorted((a, b) => a - b)[RUNS >> 1];
}

/** `storageFor` gives a separate database for each name. */
async function measureStored(name, storageFor) {
  await measure('fill', storageFor('restart'));
  const startMs = await medianMs('restart', storageFor('restart'));
  return { name, startMs, ...(await measure('commits', storageFor('commits'))) };
}

const memory = { name: 'Memory', startMs: await medianMs('load', {}), ...(await measure('commits', {})) };
const results = [memory];

const directory = mkdtempSync(join(tmpdir(), 'rowcast-bench-'));
try {
  results.push(await measureStored('Disk', (name) => ({ data: join(directory, name) })));
} finally {
  rmSync(directory, { recursive: true, force: true });
}

if (!NATS_SERVER) console.error(`NATS is left out. ${HOW_TO_GET_NATS}`);
for (const size of NATS_SERVER ? [1, 3] : []) {
  const { servers, stop } = await startNatsCluster({ size });
  const name = size === 1 ? 'NATS, one node' : `NATS, ${size} nodes`;
  results.push(await measureStored(name, (namespace) => ({ nats: { servers, namespace } })).finally(stop));
}

const whole = (value) => Math.round(value).toLocaleString('en-US');
const ratio = (value) => `${value.toLocaleString('en-US', { maximumSignificantDigits: value < 1 ? 2 : 3 })}×`;
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

const headings = [
  'Commits/s, 1 writer',
  `Commits/s, ${memory.writers} writers`,
  `Restart at ${whole(rowCount)} rows, ms`,
];
printRow(['Log', ...headings.flatMap((heading) => [heading, 'To memory'])]);
printRow(['---', ...headings.flatMap(() => ['---:', '---:'])]);
for (const result of results) {
  const figures = ['one', 'many', 'startMs'].flatMap((key) => [whole(result[key]), ratio(result[key] / memory[key])]);
  printRow([result.name, ...figures]);
}
console.log(`
Commits are of one row each, sent straight to the log with no GraphQL. A restart loads a snapshot, in a new process
(the median of ${RUNS}). Memory's figure there is the time to load the same rows from objects that are already parsed.
The disk is that of the temporary directory, and NATS runs on this machine.`);
