import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { watchWindow } from '../../src/client/index.js';
import { watchQuery } from '../../src/client/watch-query.js';
import { Database } from '../../src/index.js';
import { connect } from '../support/graphql-clients.js';
import { PROTECTED, bearer, inSeconds, sign } from '../support/signed-tokens.js';
import { startServer } from '../support/start-server.js';
import { importSnippet } from './snippets.js';

const DOCUMENTED = { retryAttempts: Infinity, retryWait: () => delay(20), shouldRetry: ({ code }) => code !== 4403 };

async function serveNotes(options: any = PROTECTED) {
  const database = new Database();
  database.define([{ table: 'default', access: [{ role: 'member', read: "owner = claim('sub')" }] }]);
  const table = database.table();
  table.addRows(Array.from({ length: 9 }, (_, n) => ({ rowId: `r${n}`, columns: { owner: n % 2 ? 'bob' : 'ada' } })));
  return { ...(await startServer({ database, ...options })), table };
}

/** The first token lasts 2 to 3 seconds. `next` makes the others, given the first. */
function tokens(next = (_first): any => sign({ sub: 'ada' })) {
  const given: string[] = [];
  const fresh = async () => {
    given.push(await (given.length === 0 ? sign({ sub: 'ada', exp: inSeconds(3) }) : next(given[0])));
    return given.at(-1);
  };
  return { given, fresh, connectionParams: async () => bearer(await fresh()) };
}

function watch(client, options = {}) {
  const seen = { windows: [] as string[], errors: [] as any[] };
  const live = watchWindow(client, {
    limit: 2,
    onChange: ({ rows }) => seen.windows.push(rows.map(({ rowId }) => rowId).join()),
    onError: (error) => seen.errors.push(error),
    ...options,
  });
  onTestFinished(() => live.close());
  return { ...seen, live, last: () => seen.windows.at(-1) };
}

async function documentedClient(url, { fresh }) {
  vi.stubGlobal('WebSocket', WebSocket);
  const client = (await importSnippet('Renewing a token')).connect(url.replace('http', 'ws'), fresh);
  vi.unstubAllGlobals();
  onTestFinished(() => client.dispose());
  return client;
}

const withOptions =
  (options) =>
  (url, { connectionParams }) =>
    connect('WebSocket', url, { ...options, connectionParams });

test.each([
  ["the docs' client", documentedClient],
  ['a client that is not lazy', withOptions({ ...DOCUMENTED, lazy: false, onNonLazyError() {} })],
  ['a client that never retries', withOptions({ lazyCloseTimeout: 60_000 })],
])('with %s, windows and live queries go on with one fresh token, and report no error', async (_, clientOf) => {
  const { url, table, parts } = await serveNotes();
  const source = tokens();
  const client = await clientOf(url, source);
  const [moved, still] = [watch(client), watch(client)];
  const results: any[] = [];
  const keep = (result) => results.push(result);
  onTestFinished(watchQuery(client, { query: 'subscription { view { count } }' }, { onChange: keep, onError: keep }));
  moved.live.move({ offset: 2 });
  await expect.poll(() => source.given).toHaveLength(2);
  table.deleteRow('r0');
  await expect
    .poll(() => [moved.last(), still.last(), results.at(-1)])
    .toEqual(['r6,r8', 'r2,r4', { view: { count: 4 } }]);
  expect([...new Set(moved.windows)]).toEqual(['r0,r2', 'r4,r6', 'r6,r8']);
  expect([...moved.errors, ...still.errors, ...results.filter(({ view }) => !view)]).toEqual([]);
  expect([source.given.length, parts.feeds.subscriberCount]).toEqual([2, 3]);
});

test('a window that is moved without pause outlasts many short tokens', async () => {
  const authorize = () => ({ role: 'member', claims: { sub: 'ada' }, expiresAt: Date.now() + 300 });
  const { url } = await serveNotes({ authorize });
  let sockets = 0;
  const { live, errors, last } = watch(
    connect('WebSocket', url, { ...DOCUMENTED, on: { connected: () => sockets++ } }),
  );
  for (let step = 0; sockets < 10 && errors.length === 0; step++) {
    live.move({ offset: step % 3 });
    await delay(1);
  }
  expect(errors).toEqual([]);
  live.move({ offset: 3 });
  await expect.poll(last).toBe('r6,r8');
});

test('a window goes on when the subscription that it leaves expires in the same packet', async () => {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => server.close());
  await once(server, 'listening');
  const ids: string[] = [];
  server.on('connection', (socket, request) => {
    const send = (message) => socket.send(JSON.stringify(message));
    socket.on('message', (text: Buffer) => {
      const { type, id } = JSON.parse(String(text));
      if (type === 'connection_init') send({ type: 'connection_ack' });
      if (type !== 'subscribe') return;
      const inserted = [{ index: 0, row: { rowId: `r${ids.push(id)}`, columns: {} } }];
      const viewChanged = { version: 1, count: 9, reset: true, removed: [], inserted, updated: [] };
      request.socket.cork();
      send({ id, type: 'next', payload: { data: { viewChanged } } });
      const expired = [{ message: 'Expired.', extensions: { code: 'UNAUTHENTICATED' } }];
      if (ids.length === 2) send({ id: ids[0], type: 'error', payload: expired });
      request.socket.uncork();
    });
  });
  let sockets = 0;
  const url = `http://127.0.0.1:${(server.address() as any).port}`;
  const { live, last, errors } = watch(connect('WebSocket', url, { on: { connected: () => sockets++ } }));
  for (const offset of [1, 2, 3]) {
    await expect.poll(last, { timeout: 10_000 }).toBe(`r${offset}`);
    live.move({ offset });
  }
  expect([sockets, errors]).toEqual([1, []]);
});

test('if the next token is refused too, a window stops with one clear error until it is moved', async () => {
  const { url } = await serveNotes();
  let isSignedIn = false;
  const { given, connectionParams } = tokens((first) => (isSignedIn ? sign({ sub: 'bob' }) : first));
  const { live, errors, last } = watch(connect('WebSocket', url, { ...DOCUMENTED, connectionParams }));
  await expect.poll(() => errors).toHaveLength(1);
  await delay(1500);
  expect(errors).toMatchObject([{ code: 'UNAUTHENTICATED', message: expect.stringContaining('refused the next one') }]);
  expect(given).toHaveLength(3);
  isSignedIn = true;
  live.move({});
  await expect.poll(last).toBe('r1,r3');
});

test('a refused token also stops a client that retries every close, as graphql-ws does by default', async () => {
  const { url } = await serveNotes();
  const { connectionParams } = tokens((first) => first);
  const { errors } = watch(
    connect('WebSocket', url, { retryAttempts: 5, retryWait: () => delay(5), connectionParams }),
  );
  await expect.poll(() => errors).toMatchObject([{ message: expect.stringContaining('refused the next one') }]);
});

test('a token that was never right is tried once', async () => {
  const connectionParams = vi.fn(() => bearer('wrong'));
  const { errors } = watch(connect('WebSocket', (await serveNotes()).url, { ...DOCUMENTED, connectionParams }));
  await expect.poll(() => errors[0]?.message).toContain('missing or wrong');
  expect(connectionParams).toHaveBeenCalledOnce();
});

test('a socket that refuses every operation is given up, and a closed window tries no more', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const refusal = { errors: [{ message: 'Expired.', extensions: { code: 'UNAUTHENTICATED' } }] };
  const refusing = () => ({ subscribe: vi.fn((_, sink) => (setTimeout(() => sink.next(refusal)), () => {})) });
  const clients = [refusing(), refusing()];
  const [kept, closed] = clients.map((client) => watch(client));
  await vi.advanceTimersByTimeAsync(10);
  closed.live.close();
  await vi.runAllTimersAsync();
  expect(clients.map(({ subscribe }) => subscribe.mock.calls.length)).toEqual([8, 1]);
  expect([kept.errors, closed.errors]).toMatchObject([[{ code: 'UNAUTHENTICATED' }], []]);
});
