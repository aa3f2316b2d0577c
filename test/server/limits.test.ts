import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { temporaryDirectory } from '../support/command.js';
import { addRows, ask, connect, run, subscribe } from '../support/graphql-clients.js';
import { graphqlRequest, openRequest, openSocket, send } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const nested = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth);
const exceeded = (limit) => ({
  message: expect.stringContaining(limit),
  extensions: { code: 'LIMIT_EXCEEDED', limit },
});

function databaseOf(rowCount) {
  const database = new Database();
  database.table().addRows(times(rowCount, (v) => ({ rowId: `${v}`, columns: { v } })));
  return database;
}

// Each makes a document of size n, which is allowed at the limit's value and refused one above it.
test.for<[string, number, (n: number) => string]>([
  ['maxDocumentTokens', 20, (n) => `{ view { groupCount(by: [${'"v" '.repeat(n - 12)}]) } }`],
  [
    'maxDocumentDepth',
    5,
    (n) =>
      `{ __type(name: "Row") { ...deep } } fragment deep on __Type { ${nested(n - 2, 'ofType { ', 'name', ' }')} }`,
  ],
  ['maxDocumentFields', 10, (n) => `{ ${times(n, (at) => `a${at}: canWrite`).join(' ')} }`],
  ['maxAliases', 3, (n) => `{ ${times(n, (at) => `a${at}: canWrite`).join(' ')} }`],
  ['maxValueDepth', 4, (n) => `mutation { addRow(rowId: 0, columns: { v: ${nested(n, '[', '', ']')} }) { version } }`],
  ['maxFilterDepth', 4, (n) => `{ view(where: ${nested(n - 1, '{ not: ', '{}', '}')}) { count } }`],
  ['maxFilterParts', 4, (n) => `{ view(where: { or: [${'{} '.repeat(n - 1)}] }) { count } }`],
  [
    'maxFilterParts',
    4,
    (n) => `mutation { ${times(n, (at) => `a${at}: filterWhere(column: "v", value: ${at}) { name }`).join(' ')} }`,
  ],
  ['maxKeys', 2, (n) => `{ view(orderBy: [${'{ column: "v" } '.repeat(n)}]) { count } }`],
  ['maxAnswerRows', 15, (n) => `{ getView view { rows(limit: ${n - 10}) { rowId } } }`],
  ['maxAnswerRows', 10, (n) => `{ view { rows { ${times(n + 9, (at) => `a${at}: line`).join(' ')} } } }`],
  ['maxAnswerGroups', 5, (n) => `{ view { groups(by: ["v"], limit: ${n}) { key } } }`],
  ['maxEventRows', 5, (n) => `subscription { view { rows(limit: ${n}) { rowId } } }`],
  ['maxEventRows', 5, (n) => `subscription { viewChanged(limit: ${n}) { count } }`],
  [
    'maxTables',
    3,
    (n) =>
      `mutation { transact(writes: [${times(n - 1, (at) => `{ table: "${at}", rowId: 1, columns: {} }`).join()}]) { version } }`,
  ],
  ['maxViews', 2, (n) => `mutation { ${times(n, (at) => `a${at}: clearFilters(view: "${at}") { name }`).join(' ')} }`],
  [
    'maxIndexes',
    3,
    (n) => `{ ${times(n, (at) => `a${at}: view(where: { column: "v", eq: ${at} }) { count }`).join(' ')} }`,
  ],
])('%s admits %i and refuses one more, on both transports (%#)', async ([limit, value, documentOf]) => {
  const { url, engine } = await startServer({ database: databaseOf(10), limits: { [limit]: value } });
  for (const transport of ['SSE', 'WebSocket']) {
    const client = connect(transport, url);
    const refused = subscribe(client, documentOf(value + 1));
    await expect.poll(() => refused.errors).toMatchObject([exceeded(limit)]);
    refused.stop();
    const admitted = subscribe(client, documentOf(value));
    expect(await admitted.event(0)).toBeDefined();
    admitted.stop();
  }
  await expect.poll(() => engine.indexes.heldCount).toBe(0);
});

test.for([
  ['maxValueDepth', JSON.stringify({ query: `{ view(where: ${nested(50_000, '{not:', '{}', '}')}) { count } }` })],
  [
    'maxValueDepth',
    `{"query":"query ($w: Filter) { view(where: $w) { count } }","variables":{"w":${nested(50_000, '{"not":', '{}', '}')}}}`,
  ],
  ['maxDocumentDepth', JSON.stringify({ query: nested(50_000, '{a', '', '}') })],
  ['maxDocumentFields', JSON.stringify({ query: `{ ${'getView '.repeat(50_000)} }` })],
  [
    'maxDocumentFields',
    JSON.stringify({
      query: `{ ...f0 } ${times(25, (at) => `fragment f${at} on Query { ...f${at + 1} ...f${at + 1} }`).join(' ')}`,
    }),
  ],
])('by default, %s stops a document that would exhaust the parser or the validator (%#)', async ([limit, body]) => {
  const { url, logs } = await startServer();
  const answer = await send(url, { body, headers: { 'content-type': 'application/json' } });
  expect(JSON.parse(answer.body).errors).toMatchObject([exceeded(limit)]);
  expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
});

test('by default, getView of a million rows works', async () => {
  const { url } = await startServer({ database: databaseOf(1_000_000) });
  const { getView } = await run(url, '{ getView }');
  expect([getView.length, getView[0], getView.at(-1)]).toEqual([1_000_000, 'v=0', 'v=999999']);
});

test('a body past maxBodyBytes is refused, whether or not its length is declared', async () => {
  const { url } = await startServer({ limits: { maxBodyBytes: 1000 } });
  const bodyOf = (bytes) => JSON.stringify({ query: '{ getView }' }).padEnd(bytes);
  for (const wrap of [(text) => text, (text) => Readable.from([Buffer.from(text)])]) {
    const post = (bytes) =>
      fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: wrap(bodyOf(bytes)),
        duplex: 'half',
      });
    expect((await post(1000)).status).toBe(200);
    const refused = await post(1001);
    expect([refused.status, await refused.json()]).toMatchObject([413, { errors: [exceeded('maxBodyBytes')] }]);
  }
});

test('a message past maxFrameBytes closes its socket, with the reason', async () => {
  const { url } = await startServer({ limits: { maxFrameBytes: 1000 } });
  const { socket, messages, outcome, closed } = openSocket(url);
  await outcome;
  socket.send('{"type":"ping"}'.padEnd(1000));
  await expect.poll(() => messages.at(-1)).toEqual({ type: 'pong' });
  socket.send('{"type":"ping"}'.padEnd(1001));
  expect(await closed).toMatch(/^1009 LIMIT_EXCEEDED.*maxFrameBytes/);
});

test('maxConnections counts sockets and streams, and frees their places', async () => {
  const { url, origin, parts } = await startServer({ limits: { maxConnections: 2 } });
  const stream = await openRequest(
    url,
    graphqlRequest('subscription { view { count } }', { accept: 'text/event-stream' }),
  );
  expect(await openSocket(url).outcome).toBe('ack');
  expect(await openSocket(url).outcome).toBe(503);
  expect((await ask(url, '{ getView }')).errors).toMatchObject([exceeded('maxConnections')]);
  expect((await send(`${origin}/healthz`)).status).toBe(200);
  stream.destroy();
  await expect.poll(() => parts.connections.count).toBe(1);
  expect(await run(url, '{ getView }')).toEqual({ getView: [] });
});

test('maxSubscriptions refuses one more, and frees places', async () => {
  const { url, parts } = await startServer({ limits: { maxSubscriptions: 1 } });
  const watch = (transport) => subscribe(connect(transport, url), 'subscription { view { count } }');
  const first = watch('WebSocket');
  await first.event(0);
  for (const refused of [watch('WebSocket'), watch('SSE')])
    await expect.poll(() => refused.errors).toMatchObject([exceeded('maxSubscriptions')]);
  first.stop();
  await expect.poll(() => parts.feeds.subscriberCount).toBe(0);
  expect(await watch('SSE').event(0)).toEqual({ count: 0 });
});

test('near maxMemoryBytes growth is refused, while reads, edits and deletes go on and make room', async () => {
  const { url, engine } = await startServer({ limits: { maxMemoryBytes: 1_000_000 } });
  const text = (at) => `${at}`.padEnd(1000, '.');
  const add = (at) =>
    ask(url, 'mutation ($id: ID!, $c: JSONObject!) { addRow(rowId: $id, columns: $c) { version } }', {
      id: at,
      c: { text: text(at), n: 0 },
    });
  await addRows(
    url,
    times(400, (at) => ({ rowId: at, columns: { text: text(at), n: 0 } })),
  );
  let [count, errors] = [400, undefined];
  while (count < 1000 && !({ errors } = await add(count)).errors) count++;
  expect(errors).toMatchObject([exceeded('maxMemoryBytes')]);

  const { version } = engine;
  expect((await add(count)).errors).toBeDefined();
  expect(engine.version).toBe(version);
  expect(await run(url, '{ view(orderBy: [{ column: "text" }]) { count rows(limit: 1) { rowId } } }')).toEqual({
    view: { count, rows: [{ rowId: '0' }] },
  });
  await run(
    url,
    'mutation { updateRow(rowId: 1, set: { n: 5 }) { version } a: deleteRow(rowId: 2) { version } b: deleteRow(rowId: 3) { version } }',
  );
  expect((await add(count)).errors).toBeUndefined();
});

test('maxIndexBytes refuses one more index, until a subscription lets its own go', async () => {
  const { url, engine } = await startServer({ database: databaseOf(5000), limits: { maxIndexBytes: 100_000 } });
  const holder = subscribe(connect('WebSocket', url), 'subscription { view { totals(column: "v") { max } } }');
  expect(await holder.event(0)).toEqual({ totals: { max: 4999 } });
  const query = '{ view(where: { column: "v", lt: 5 }) { count } }';
  expect((await ask(url, query)).errors).toMatchObject([exceeded('maxIndexBytes')]);
  holder.stop();
  await expect.poll(() => engine.indexes.heldCount).toBe(0);
  expect(await run(url, query)).toEqual({ view: { count: 5 } });
});

test.for(['SSE', 'WebSocket'])(
  'over %s, maxAnswerBytes refuses a large answer, and each answer frees its share',
  async (transport) => {
    const { url } = await startServer({ database: databaseOf(30_000), limits: { maxAnswerBytes: 1_500_000 } });
    const client = connect(transport, url);
    const errorsOf = async (query) => (await client.iterate({ query }).next()).value.errors;
    expect(await errorsOf('{ a: getView b: getView }')).toMatchObject([exceeded('maxAnswerBytes')]);
    expect(await errorsOf('{ view { rows(limit: 30000) { rowId } } }')).toMatchObject([exceeded('maxAnswerBytes')]);
    expect(await errorsOf('{ view { groups(by: ["v"], limit: 30000) { key } } }')).toMatchObject([
      exceeded('maxAnswerBytes'),
    ]);
    for (let round = 0; round < 3; round++) await expect.poll(() => errorsOf('{ getView }')).toBeUndefined();
  },
);

test('more builds than may run at once all finish', async () => {
  const { url } = await startServer({ database: databaseOf(30_000) });
  const counts = await Promise.all(
    times(30, (at) => run(url, `{ view(where: { column: "v", lt: ${at} }) { count } }`)),
  );
  expect(counts).toEqual(times(30, (count) => ({ view: { count } })));
});

test('at the index limit, the application still reads, and a live query recovers at the next commit', async () => {
  const database = databaseOf(3);
  const { url, parts } = await startServer({ database, limits: { maxIndexes: 1 } });
  const client = connect('WebSocket', url);
  const holder = subscribe(client, 'subscription { view(where: { column: "v", gt: 0 }) { count } }');
  await holder.event(0);
  const late = subscribe(client, 'subscription { view { count } }');
  await expect.poll(() => late.errors).toMatchObject([exceeded('maxIndexes')]);
  expect(database.sortBy('v', false).getView()).toEqual(['v=2', 'v=1', 'v=0']);
  holder.stop();
  await expect.poll(() => parts.feeds.subscriberCount).toBe(1);
  database.addRow('new', {});
  await expect.poll(() => late.events.at(-1)).toEqual({ count: 4 });
});

test('named filters and new columns count as memory', async () => {
  const { url } = await startServer({ limits: { maxMemoryBytes: 1_000_000 } });
  const setFilter = (view) =>
    ask(url, 'mutation ($view: String!, $where: Filter) { setFilter(view: $view, id: 1, where: $where) { name } }', {
      view,
      where: { column: 'v', in: times(15_000, Number) },
    });
  await expect(
    addRows(
      url,
      times(3000, (at) => ({ rowId: at, columns: { [at]: 1 } })),
    ),
  ).rejects.toThrow('maxMemoryBytes');
  expect((await setFilter('first')).errors).toBeUndefined();
  expect((await setFilter('second')).errors).toMatchObject([exceeded('maxMemoryBytes')]);
  expect((await setFilter('first')).errors).toBeUndefined();
});

test('writes that wait for the disk together do not get past maxTables', async () => {
  const { url, engine } = await startServer({ data: temporaryDirectory(), limits: { maxTables: 2 } });
  await Promise.allSettled(times(20, (at) => addRows(url, [], `table ${at}`)));
  expect(engine.tables.size).toBe(2);
});
