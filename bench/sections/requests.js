// What a request costs the server. The servers take turns, round by round, so that a busy machine weighs on all alike.
import { deepStrictEqual, ok } from 'node:assert';
import { asRows, flights } from '../lib/flights.js';
import { median } from '../lib/measure.js';
import { printTable } from '../lib/report.js';
import { requestOver } from '../lib/requesters.js';
import { startWorker } from '../lib/worker.js';

const [ROWS, CONNECTIONS, WARM_UP_ROUNDS, ROUNDS] = [100_000, 16, 2, 5];
const SERVERS = ['Rowcast', 'Rowcast with a plugin', 'Mercurius', 'Bare'];
const rows = asRows(flights(ROWS));

/** Each write gives a row the cells of another, so that it changes something and the table keeps its size. */
const changed = (at, shift) => ({ rowId: rows[at % ROWS].rowId, columns: rows[(at + shift + 1) % ROWS].columns });
const REQUESTS = {
  '100 rows from a sorted view': {
    count: 1600,
    query: 'query ($offset: Int!) { view { rows(offset: $offset) { rowId columns } } }',
    variables: (at) => ({ offset: (at * 7919) % (ROWS - 100) }),
  },
  addRow: {
    count: 4000,
    query: 'mutation ($rowId: ID!, $columns: JSONObject!) { addRow(rowId: $rowId, columns: $columns) { version } }',
    variables: (at) => changed(at, at),
  },
  'addRows, 1,000 rows': {
    count: 48,
    query: 'mutation ($rows: [RowInput!]!) { addRows(rows: $rows) { version } }',
    variables: (at) => ({ rows: Array.from({ length: 1000 }, (_, row) => changed(at * 1000 + row, at)) }),
  },
};

async function microsecondsEach({ worker, clients }, bodies) {
  const before = await worker.call('cpuMs');
  await Promise.all(
    clients.map(async ({ ask }, first) => {
      for (let at = first; at < bodies.length; at += CONNECTIONS) {
        const answer = await ask(bodies[at]);
        ok(answer.includes('"data":{') && !answer.includes('"errors"'), answer.slice(0, 300));
      }
    }),
  );
  return (((await worker.call('cpuMs')) - before) * 1000) / bodies.length;
}

async function measure(transport) {
  const servers = [];
  for (const kind of SERVERS.filter((name) => transport === 'HTTP' || name !== 'Bare')) {
    const worker = startWorker('request-server');
    const url = await worker.call('start', kind, ROWS);
    const clients = await Promise.all(Array.from({ length: CONNECTIONS }, () => requestOver[transport](url)));
    servers.push({ worker, clients });
  }
  const page = JSON.stringify({ query: Object.values(REQUESTS)[0].query, variables: { offset: 500 } });
  const pages = await Promise.all(servers.map(async ({ clients }) => JSON.parse(await clients[0].ask(page))));
  for (const other of pages) deepStrictEqual(other.payload ?? other, pages[0].payload ?? pages[0]);

  const lines = [];
  for (const [title, { count, query, variables }] of Object.entries(REQUESTS)) {
    const costs = servers.map(() => []);
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      const bodies = Array.from({ length: count }, (_, at) =>
        JSON.stringify({ query, variables: variables(round * count + at) }),
      );
      for (const [at, server] of servers.entries()) costs[at].push(await microsecondsEach(server, bodies));
    }
    const [rowcast, withPlugin, mercurius, bare] = costs.map((rounds) => median(rounds.slice(WARM_UP_ROUNDS)));
    lines.push([`${title}, ${transport}`, rowcast, withPlugin, mercurius, bare, rowcast / mercurius]);
  }
  for (const { worker, clients } of servers) {
    for (const { close } of clients) close();
    worker.stop();
  }
  return lines;
}

printTable(
  ['Server CPU per request, µs', ...SERVERS, 'Rowcast / Mercurius'],
  [...(await measure('HTTP')), ...(await measure('WebSocket'))],
);
