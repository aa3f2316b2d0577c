import { expect, test } from 'vitest';
import { temporaryDirectory } from '../support/command.js';
import { addRows, ask, connect, post, subscribe } from '../support/graphql-clients.js';
import { graphqlRequest, openSocket, send } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

test('metrics follow rows, commits, subscribers and events', async () => {
  const { url, origin } = await startServer();
  const watcher = subscribe(connect('WebSocket', url), 'subscription { view { count } }');
  await watcher.event(0);
  await addRows(url, [
    { rowId: 1, columns: {} },
    { rowId: 2, columns: {} },
  ]);
  await watcher.event(1);

  const { body, headers } = await send(`${origin}/metrics`);
  const figures = Object.fromEntries(
    [...body.matchAll(/^(\w+) (.+)$/gm)].map(([, name, value]) => [name, Number(value)]),
  );
  expect(headers['content-type']).toContain('text/plain');
  expect(figures).toMatchObject({
    rowcast_rows: 2,
    rowcast_commits_total: 1,
    rowcast_subscribers: 1,
    rowcast_events_total: 2,
    rowcast_commit_to_send_seconds_count: 1,
  });
  expect(figures.rowcast_event_loop_delay_max_seconds).toBeGreaterThanOrEqual(0);
  expect(figures.rowcast_memory_bytes).toBeGreaterThan(0);
  expect(figures.process_resident_memory_bytes).toBeGreaterThan(1e7);
});

test('while data is loading, the server is healthy but not ready, and shows none of it', async () => {
  const { url, origin, parts } = await startServer();
  const statuses = async () => [
    (await send(`${origin}/healthz`)).status,
    (await send(`${origin}/readyz`)).status,
    (await post(url, '{ getView }')).status,
  ];
  const endHold = parts.service.holdClients();
  expect(await statuses()).toEqual([200, 503, 503]);
  endHold();
  expect(await statuses()).toEqual([200, 200, 200]);
});

test('a request can wait for a version', async () => {
  const { url, engine } = await startServer();
  const listeners = engine.listeners.size;
  const answer = ask(url, '{ view { version } }', {}, { 'rowcast-min-version': '1' });
  await expect.poll(() => engine.listeners.size).toBe(listeners + 1);
  await addRows(url, []);
  expect(await answer).toEqual({ data: { view: { version: 1 } } });
  expect((await post(url, '{ getView }', {}, { 'rowcast-min-version': 'soon' })).status).toBe(400);
});

test('an unknown path and a wrong method get a clear refusal', async () => {
  const { url, origin } = await startServer();
  expect(await send(`${origin}/%zz`)).toMatchObject({ status: 404, code: 'NOT_FOUND' });
  expect(await send(url, { method: 'PUT' })).toMatchObject({ status: 405, headers: { allow: 'GET, POST' } });
});

test('a client that offers an upgrade to HTTP/2 gets an ordinary answer', async () => {
  const { url } = await startServer();
  const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  expect((await send(url, graphqlRequest('{ getView }', offer))).body).toBe('{"data":{"getView":[]}}');
});

test('closing answers every write that it stored, though a socket goes on sending', async () => {
  const { url, server, engine } = await startServer({ data: temporaryDirectory() });
  const { sendMessage, messages, outcome, closed } = openSocket(url);
  await outcome;
  let sent = 0;
  const payload = { query: 'mutation { addRow(rowId: 1, columns: {}) { version } }' };
  const sender = setInterval(() => sent < 20_000 && sendMessage({ id: `${sent++}`, type: 'subscribe', payload }), 1);
  await expect.poll(() => engine.version).toBeGreaterThan(20);
  await server.close();
  clearInterval(sender);
  expect(await closed).toMatch(/^1001 /);
  expect(messages.filter(({ type }) => type === 'next')).toHaveLength(engine.version);
});
