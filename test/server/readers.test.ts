import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { CHANGE_FIELDS, connect, replay, subscribe } from '../support/graphql-clients.js';
import { graphqlRequest, openRequest, openSocket } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

/** Subscribes on a connection of its own, which a test can stop reading from, or cut. */
const rawReaders = {
  async WebSocket(url, query) {
    const { socket, messages, sendMessage, outcome } = openSocket(url);
    await outcome;
    sendMessage({ id: '1', type: 'subscribe', payload: { query } });
    return {
      stream: socket,
      cut: () => socket.terminate(),
      events: () => messages.filter(({ type }) => type === 'next').map(({ payload }) => payload.data.viewChanged),
    };
  },
  async SSE(url, query) {
    const response = await openRequest(url, graphqlRequest(query, { accept: 'text/event-stream' }));
    let text = '';
    response.setEncoding('utf8').on('data', (chunk) => (text += chunk));
    return {
      stream: response,
      cut: () => response.destroy(),
      events: () => [...text.matchAll(/^data: (.+)\n/gm)].map(([, json]) => JSON.parse(json).data.viewChanged),
    };
  },
};

const WINDOW = `subscription { viewChanged { ${CHANGE_FIELDS} } }`;
const PADDING = '.'.repeat(50_000);
const nextTurn = () => new Promise(setImmediate);

async function setUp(options = {}) {
  const database = new Database();
  const server = await startServer({ database, ...options });
  const { parts, engine } = server;
  const resources = () => ({
    subscribers: parts.feeds.subscriberCount,
    feeds: parts.feeds.feedCount,
    listeners: engine.listeners.size,
    indexes: engine.indexes.heldCount,
    connections: parts.connections.count,
  });
  return { ...server, table: database.table(), resources };
}

describe.each(Object.keys(rawReaders))('over %s', (transport) => {
  test('a reader that pauses through 2,000 writes costs no queue, holds up nobody, and ends on the last value', async () => {
    const { url, table } = await setUp();
    const paused = await rawReaders[transport](url, WINDOW);
    const other = subscribe(connect(transport, url), 'subscription { view { rows { value(column: "n") } } }');
    await Promise.all([other.event(0), expect.poll(() => paused.events()).toHaveLength(1)]);
    paused.stream.pause();

    for (let n = 1; n <= 2000; n++) {
      table.addRow('a', { n, padding: PADDING });
      await nextTurn();
    }
    await expect.poll(() => other.events.at(-1)).toEqual({ rows: [{ value: 2000 }] });

    paused.stream.resume();
    await expect.poll(() => replay(paused.events())[0]?.columns.n, { interval: 100 }).toBe(2000);
    // It gets what the kernel's buffers took and one event more. A queue would have held all 100 MB.
    expect(paused.events().length).toBeLessThan(500);
  });

  test('a stalled reader is dropped, and an idle one is kept', async () => {
    const { url, table, resources, logs } = await setUp({ limits: { maxStallMs: 1500 } });
    const idle = await rawReaders[transport](url, 'subscription { viewChanged(table: "quiet") { count } }');
    const stalled = await rawReaders[transport](url, WINDOW);
    await expect.poll(() => resources().subscribers).toBe(2);
    stalled.stream.pause();
    for (let n = 0; n < 600; n++) {
      table.addRow('a', { n, padding: PADDING });
      await nextTurn();
    }
    await expect.poll(resources).toMatchObject({ subscribers: 1, connections: 1 });
    expect(logs.filter(({ level }) => level === 'warn')).toMatchObject([{ limit: 'maxStallMs' }]);
    expect(idle.events()).toEqual([{ count: 0 }]);
  });

  test('1,000 subscriptions that come and go leave no listener, index or timer', async () => {
    const { url, table, resources, engine } = await setUp();
    table.addRow('a', { n: 0 });
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;
    const [before, timersBefore] = [resources(), timers()];
    for (let batch = 0; batch < 5; batch++) {
      const query = (at) =>
        `subscription { viewChanged(where: { column: "n", gte: -${at % 50} }, orderBy: [{ column: "n" }], throttleMs: 600000) { count } }`;
      const readers = await Promise.all(Array.from({ length: 200 }, (_, at) => rawReaders[transport](url, query(at))));
      await expect.poll(() => readers.every((reader) => reader.events().length === 1)).toBe(true);
      table.addRow('a', { n: batch + 1 });
      await nextTurn();
      expect(resources()).toMatchObject({ subscribers: 200, feeds: 50, indexes: 100 });
      await expect.poll(timers).toBeGreaterThanOrEqual(250);
      for (const reader of readers) reader.cut();
      await expect.poll(resources).toEqual(before);
    }
    // The test runner has a few timers of its own, which come and go.
    expect(timers()).toBeLessThan(timersBefore + 5);
    engine.indexes.sweep();
    engine.indexes.sweep();
    expect(engine.indexes.idleCount).toBe(0);
  });

  test('a client that leaves while its index is being built frees it', async () => {
    const { url, table, resources, engine } = await setUp();
    table.addRows(
      Array.from({ length: 300_000 }, (_, at) => ({ rowId: `${at}`, columns: { text: `${(at * 7919) % 300_007}` } })),
    );
    const before = resources();
    const reader = await rawReaders[transport](
      url,
      'subscription { viewChanged(orderBy: [{ column: "text" }], offset: 9000) { count } }',
    );
    while (engine.indexes.heldCount === 0) await nextTurn();
    reader.cut();
    await expect.poll(resources).toEqual(before);
    expect([reader.events(), engine.indexes.bytes]).toEqual([[], 0]);
  });

  test('a client that leaves while it is being authorised leaves nothing behind', async () => {
    const waiting: any[] = [];
    const { url, resources } = await setUp({ authorize: () => new Promise((resolve) => waiting.push(resolve)) });
    const before = resources();
    const sockets: any[] = [];
    const client = connect(transport, url, {
      on: transport === 'SSE' ? {} : { opened: (socket) => sockets.push(socket) },
    });
    subscribe(client, WINDOW);
    await expect.poll(() => waiting).toHaveLength(1);
    if (transport === 'SSE') client.dispose();
    else sockets[0].terminate();
    await expect.poll(() => resources().connections).toBe(0);
    waiting[0]({ canRead: () => true, canWrite: () => true });
    for (let turn = 0; turn < 20; turn++) await nextTurn();
    expect(resources()).toEqual(before);
  });
});

test('a subscription that is completed right after it is sent is freed, and its socket goes on', async () => {
  const { url, resources } = await setUp();
  const { sendMessage, messages, outcome } = openSocket(url);
  await outcome;
  for (let id = 0; id < 100; id++) {
    sendMessage({ id: `${id}`, type: 'subscribe', payload: { query: WINDOW } });
    sendMessage({ id: `${id}`, type: 'complete' });
  }
  sendMessage({ id: 'last "one"', type: 'subscribe', payload: { query: '{ getView }' } });
  await expect.poll(() => messages.at(-1)).toEqual({ id: 'last "one"', type: 'complete' });
  await expect.poll(resources).toMatchObject({ subscribers: 0, feeds: 0, connections: 1 });
});

test('an idle event stream sends comments, and asks proxies not to buffer it', async () => {
  const { url } = await setUp({ heartbeatMs: 10 });
  const response = await openRequest(url, graphqlRequest(WINDOW, { accept: 'text/event-stream' }));
  expect(response.headers).toMatchObject({ 'x-accel-buffering': 'no', 'cache-control': 'no-cache, no-transform' });
  let text = '';
  response.on('data', (chunk) => (text += chunk));
  await expect.poll(() => text).toMatch(/"reset":true.*\n\n(:\n\n){3}/);
});

test('an idle socket is pinged', async () => {
  const { url } = await setUp({ heartbeatMs: 10 });
  expect(await once(openSocket(url).socket, 'ping')).toHaveLength(1);
});

test('a slow but steady reader of one large write is not taken for stalled', async () => {
  const { url, table } = await setUp({ limits: { maxStallMs: 1500 } });
  for (let row = 0; row < 600; row++) table.addRow(`${row}`, { padding: PADDING });
  let bytes = 0;
  for await (const chunk of await openRequest(url, graphqlRequest('{ getView }'))) {
    bytes += chunk.length;
    await new Promise((resolve) => setTimeout(resolve, chunk.length / 10_000));
  }
  expect(bytes).toBeGreaterThan(600 * PADDING.length);
});
