import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { randomFrom } from '../lib/flights.js';
import { percentile } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { graphql, longestStallMs, until } from '../lib/subscribers.js';
import { watchViews } from '../lib/ticket-clients.js';
import { ROWS_PER_OWNER, VIEW_KINDS, ticket, tickets } from '../lib/tickets.js';
import { withWorker } from '../lib/worker.js';

const ROWS = 1_000_000;
const USERS = ROWS / ROWS_PER_OWNER;
const [BATCH_ROWS, BATCH_MS, BATCHES] = [50, 10, 2000];

/** Each user's window, worked out from the rows that were sent. */
function windowsOf(rows) {
  const windows = Array.from({ length: USERS }, () => []);
  for (const row of rows) if (row.columns.status === 'open') windows[Number(row.columns.owner.slice(1))].push(row);
  return windows.map((window) => window.toSorted((a, b) => a.columns.rank - b.columns.rank));
}

await withWorker('tickets', async (call) => {
  const url = await call('start', ROWS);
  const megabytesBefore = await call('liveMegabytes');
  /** By row id: when its write was due. */
  const sentAt = new Map();
  const latencies = [];
  let eventCount = 0;
  const openedAt = performance.now();
  const views = Array.from({ length: USERS }, (_, user) => VIEW_KINDS.eq.view(user));
  const { windows, stop } = await watchViews(url, views, ({ inserted, updated }) => {
    eventCount++;
    for (const { row } of [...inserted, ...updated])
      if (sentAt.has(row.rowId)) latencies.push(performance.now() - sentAt.get(row.rowId));
  });
  const openingSeconds = (performance.now() - openedAt) / 1000;
  const kilobytesEach = (((await call('liveMegabytes')) - megabytesBefore) * 1024) / USERS;

  // No row is written twice, so the outcome does not depend on the order in which requests arrive.
  // Each write is to an open ticket, so each causes an event.
  const random = randomFrom(3);
  const written = new Map();
  while (written.size < BATCHES * BATCH_ROWS) {
    const id = VIEW_KINDS.eq.rowOf(random(USERS), ROWS, random);
    written.set(id, ticket(id, ROWS, random));
  }
  const changes = [...written.values()];

  await longestStallMs(url);
  const [before, start] = [await call('usage'), performance.now()];
  const writes = [];
  for (let at = 0; at < BATCHES; at++) {
    const early = start + at * BATCH_MS - performance.now();
    if (early > 0) await sleep(early);
    const batch = changes.slice(at * BATCH_ROWS, (at + 1) * BATCH_ROWS);
    // A write that the writer sends late counts from when it was due.
    for (const { rowId } of batch) sentAt.set(rowId, start + at * BATCH_MS);
    writes.push(graphql(url, 'mutation ($batch: [RowInput!]!) { addRows(rows: $batch) { version } }', { batch }));
    // A writer with a few connections, not one for each request that waits.
    await writes[at - 32];
  }
  await Promise.all(writes);
  const [after, seconds] = [await call('usage'), (performance.now() - start) / 1000];
  const stall = await longestStallMs(url);
  for (let count = -1; count !== eventCount; await sleep(500)) count = eventCount;

  const expected = windowsOf(tickets(ROWS).map((row, id) => written.get(id) ?? row));
  const rightCount = () => windows.filter((window, user) => isDeepStrictEqual(window, expected[user])).length;
  await until(() => rightCount() === USERS, 'every client to hold the right window');
  stop();

  printTable(
    ['50,000 distinct subscriptions, 1,000,000 rows', 'Measured'],
    [
      ['Opening them all (s)', openingSeconds],
      ['Live memory for each (KB)', kilobytesEach],
      ['Row writes a second', changes.length / seconds],
      ['Events a second', eventCount / seconds],
      ['A write to its client, p50 (ms)', percentile(latencies, 0.5)],
      ['A write to its client, p99 (ms)', percentile(latencies, 0.99)],
      ['Server CPU (cores)', (after.cpuMs - before.cpuMs) / 1000 / seconds],
      ['Server resident memory (MB)', after.megabytes],
      ['Longest event-loop stall (ms)', stall],
      ['Clients that ended on the right window', rightCount()],
    ],
  );
});
