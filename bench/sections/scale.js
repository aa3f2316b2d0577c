import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { applyChange } from '../../dist/client/index.js';
import { asRows, delayChanger, flights } from '../lib/flights.js';
import { percentile } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { CHANGE_FIELDS, graphql, longestStallMs, subscribeOver, until } from '../lib/subscribers.js';
import { withWorker } from '../lib/worker.js';

const [ROWS, SUBSCRIBERS, THROTTLE_MS] = [1_000_000, 10_000, 500];
const [BATCH_ROWS, BATCH_MS, BATCHES] = [500, 50, 400];
const ORIGINS =
  'ORD DFW ATL LAX PHX STL DTW LAS MSP DEN CLT EWR IAH PHL SFO LGA BOS MCO PIT SEA BWI DCA SAN TPA MIA'.split(' ');

// 25 airports, in two directions, by one key at the top and by two keys in the depth.
const VIEWS = ORIGINS.flatMap((origin) =>
  [true, false].flatMap((ascending) => [
    { where: { column: 'origin', eq: origin }, orderBy: [{ column: 'delay', ascending }], offset: 0 },
    {
      where: { column: 'origin', eq: origin },
      orderBy: [{ column: 'delay', ascending }, { column: 'distance' }],
      offset: 5000,
    },
  ]),
);
const VARIABLES = '($where: Filter, $orderBy: [SortKeyInput!], $offset: Int!)';
const SUBSCRIPTION = `subscription ${VARIABLES} { viewChanged(where: $where, orderBy: $orderBy, offset: $offset, throttleMs: ${THROTTLE_MS}) { ${CHANGE_FIELDS} } }`;
const QUERY = `query ${VARIABLES} { view(where: $where, orderBy: $orderBy) { rows(offset: $offset) { rowId columns } } }`;

await withWorker('server', async (call) => {
  const url = await call('start', 'rowcast', ROWS);
  const rows = flights(ROWS);
  const nextChange = delayChanger(rows, 1);
  const bodies = Array.from({ length: BATCHES }, () => asRows(Array.from({ length: BATCH_ROWS }, nextChange)));
  rows.length = 0;

  /** By version: when the mutation that made it was sent. */
  const sentAt = [];
  const arrivals = [];
  const lastParsed = VIEWS.map(() => ({}));
  const clients = [];
  const connect = (view) => {
    const client = { view, rows: undefined };
    client.stop = subscribeOver.WebSocket(url, { query: SUBSCRIPTION, variables: VIEWS[view] }, (text) => {
      // Clients of a view get the same text, and parsing it for each would make this process the bottleneck.
      if (lastParsed[view].text !== text)
        lastParsed[view] = { text, change: JSON.parse(text).payload.data.viewChanged };
      const { change } = lastParsed[view];
      if (!change.reset) arrivals.push([change.version, performance.now()]);
      client.rows = applyChange(client.rows ?? [], change);
    });
    return client;
  };
  while (clients.length < SUBSCRIBERS) {
    const batch = VIEWS.map((_, view) => connect(view));
    clients.push(...batch);
    await until(() => batch.every((client) => client.rows), 'first events');
  }

  await longestStallMs(url);
  const [before, start] = [await call('usage'), performance.now()];
  const writes = [];
  for (const [at, batch] of bodies.entries()) {
    await sleep(Math.max(0, start + at * BATCH_MS - performance.now()));
    const now = performance.now();
    const written = graphql(url, 'mutation ($batch: [RowInput!]!) { addRows(rows: $batch) { version } }', { batch });
    writes.push(written.then(({ addRows }) => (sentAt[addRows.version] = now)));
  }
  await Promise.all(writes);
  const [after, seconds] = [await call('usage'), (performance.now() - start) / 1000];
  const eventCount = arrivals.length;
  const stall = await longestStallMs(url);

  await sleep(3 * THROTTLE_MS);
  const expected = [];
  for (const variables of VIEWS) expected.push((await graphql(url, QUERY, variables)).view.rows);
  await until(
    () => clients.every((client) => isDeepStrictEqual(client.rows, expected[client.view])),
    'every client to hold the right window',
  );
  for (const client of clients) client.stop();

  const latencies = arrivals.map(([version, at]) => at - sentAt[version]);
  printTable(
    [`10,000 subscribers, 100 views, throttleMs ${THROTTLE_MS}`, 'Measured'],
    [
      ['Row updates a second', (BATCHES * BATCH_ROWS) / seconds],
      ['Events delivered a second', eventCount / seconds],
      ['Newest commit of an event to its client, p50 (ms)', percentile(latencies, 0.5)],
      ['Newest commit of an event to its client, p99 (ms)', percentile(latencies, 0.99)],
      ['Server CPU (cores)', (after.cpuMs - before.cpuMs) / 1000 / seconds],
      ['Server resident memory (MB)', after.megabytes],
      ['Longest event-loop stall (ms)', stall],
      ['Clients that ended on the right window', clients.length],
    ],
  );
});
