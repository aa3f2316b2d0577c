import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildSchema, parse, validate } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { watchWindow } from '../../src/client/index.js';
import { Database } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { connect } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

async function serveNumbers(options = {}) {
  const database = new Database();
  const table = database.table();
  table.addRows(Array.from({ length: 500 }, (_, n) => ({ rowId: `r${n}`, columns: { n, odd: n % 2 } })));
  return { ...(await startServer({ database, ...options })), database, table };
}

function watch(client, options = {}) {
  const windows: any[] = [];
  const codes: string[] = [];
  const live = watchWindow(client, {
    limit: 2,
    onChange: (window) => windows.push(window),
    onError: ({ code }) => codes.push(code),
    ...options,
  });
  onTestFinished(() => live.close());
  return { live, windows, codes, ids: () => windows.at(-1)?.rows.map(({ rowId }) => rowId) };
}

test('a window follows writes, under its own filter and order', async () => {
  const { url, table } = await serveNumbers();
  const { windows, ids } = watch(connect('WebSocket', url), {
    where: { column: 'odd', eq: 1 },
    orderBy: [{ column: 'n', ascending: false }],
    only: ['n'],
  });
  await expect.poll(ids).toEqual(['r499', 'r497']);
  const { version } = table.updateRow('r1', { set: { n: 498 } });
  await expect.poll(ids).toEqual(['r499', 'r1']);
  expect(windows[1]).toEqual({
    rows: [
      { rowId: 'r499', columns: { n: 499 } },
      { rowId: 'r1', columns: { n: 498 } },
    ],
    count: 250,
    version,
    offset: 0,
    limit: 2,
    only: ['n'],
  });
});

test('a window takes computed columns and a search', async () => {
  const { url, database } = await serveNumbers();
  database.table('films').addRows(['Alien', 'Heat', 'Aliens'].map((title) => ({ rowId: title, columns: { title } })));
  const { windows } = watch(connect('WebSocket', url), {
    table: 'films',
    computed: [{ name: 'loud', expression: 'upper(title)' }],
    match: { text: 'aliens' },
  });
  await expect.poll(() => windows[0]?.rows.map(({ columns }) => columns.loud)).toEqual(['ALIENS', 'ALIEN']);
});

test("styles come as in the library's rows, whatever a column is called", async () => {
  const { url, database, table } = await serveNumbers();
  const styles = ['n', '__proto__', 'a") { x', 'odd'];
  const columns = styles.slice(0, 3).map((name) => ({ name, style: "case when n > 0 then 'good' end" }));
  database.define([{ table: 'default', columns, rowStyle: "case when odd = 1 then 'muted' end" }]);
  const client = connect('WebSocket', url);
  const [all, rowsAlone, none] = [watch(client, { styles }), watch(client, { styles: [] }), watch(client)];
  const rowsOf = ({ windows }) => windows.at(-1)?.rows;
  await expect.poll(() => rowsOf(all)).toStrictEqual(table.view().rows({ limit: 2 }));
  expect(Object.keys(rowsOf(all)[1].styles)).toEqual(styles.slice(0, 3));
  const row = { rowId: 'r1', columns: { n: 1, odd: 1 } };
  await expect.poll(() => [rowsOf(rowsAlone)?.[1], rowsOf(none)?.[1]]).toStrictEqual([{ ...row, style: 'muted' }, row]);
  table.updateRow('r1', { set: { n: 0, odd: 0 } });
  await expect.poll(() => rowsOf(all)[1]).toStrictEqual({ rowId: 'r1', columns: { n: 0, odd: 0 } });
});

test('a window that uses no new option asks only for what the first release has', () => {
  const released = buildSchema(readFileSync(new URL('released-schema.graphql', import.meta.url), 'utf8'));
  const faultsOf = (options) => {
    let faults;
    watch({ subscribe: ({ query }) => void (faults = validate(released, parse(query))) }, options);
    return faults;
  };
  expect(faultsOf({ table: 't', view: 'v', where: {}, orderBy: [], only: ['n'], throttleMs: 5 })).toEqual([]);
  expect(faultsOf({ styles: [] })).not.toEqual([]);
});

test('a burst of moves costs one subscription on the same socket, and closing leaves none', async () => {
  const { url, parts } = await serveNumbers();
  let sockets = 0;
  const { live, windows, ids } = watch(connect('WebSocket', url, { on: { connected: () => sockets++ } }));
  for (let offset = 1; offset <= 400; offset++) live.move({ offset });
  await expect.poll(ids).toEqual(['r400', 'r401']);
  expect(windows.map(({ offset, rows }) => [offset, rows[0].rowId])).toEqual([
    [0, 'r0'],
    [400, 'r400'],
  ]);
  expect(sockets).toBe(1);
  await expect.poll(() => parts.feeds.subscriberCount).toBe(1);
  live.close();
  await expect.poll(() => parts.feeds.subscriberCount).toBe(0);
});

test.each([
  [
    'reconnects',
    { retryAttempts: Infinity, shouldRetry: () => true, retryWait: () => new Promise((go) => setTimeout(go, 20)) },
  ],
  ['gives up', { retryAttempts: 0 }],
])('a window and its move outlast a restart, with a client that %s', async (_, options) => {
  const { url, server, database, table } = await serveNumbers();
  const { live, ids, codes } = watch(connect('WebSocket', url, options));
  await expect.poll(ids).toEqual(['r0', 'r1']);
  await server.close();
  table.deleteRow('r0');
  live.move({ offset: 10 });
  await startServer({ database }, { port: Number(new URL(url).port) });
  await expect.poll(ids).toEqual(['r11', 'r12']);
  table.deleteRow('r11');
  await expect.poll(ids).toEqual(['r12', 'r13']);
  expect([...new Set(codes)]).toEqual(options.retryAttempts ? [] : ['UNAVAILABLE']);
});

test('refusals come with their codes, and a move starts a stopped window again', async () => {
  const { url } = await serveNumbers({ token: 'secret', limits: { maxEventRows: 10 } });
  const client = connect('WebSocket', url, { token: 'secret' });
  const stranger = watch(connect('WebSocket', url));
  const badFilter = watch(client, { where: { column: 'n' } });
  const greedy = watch(client, { limit: 11 });
  await expect
    .poll(() => [stranger.codes, badFilter.codes, greedy.codes])
    .toEqual([['UNAUTHENTICATED'], ['BAD_USER_INPUT'], ['LIMIT_EXCEEDED']]);
  greedy.live.move({ limit: 1 });
  await expect.poll(greedy.ids).toEqual(['r0']);
});

test('misuse is refused at once', () => {
  const client = { subscribe: () => () => {} };
  expect(() => watch(client, { onError: undefined })).toThrow('options.onError must be a function.');
  expect(() => watch(client, { sortBy: 'n' })).toThrow('options.sortBy is not an option.');
  expect(() => watch(client).live.move({ offset: 1.5 })).toThrow('offset must be a whole number');
  expect(() => watch(client, { styles: 'n' })).toThrow('options.styles must be a list');
  expect(() => watch(client, { limit: -1 })).toThrow('limit must be a whole number');
});

test('a browser bundle of rowcast/client holds nothing from outside its folder', async () => {
  const { metafile } = await build({
    stdin: { contents: "export * from 'rowcast/client'", resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('dist/client/'))).toEqual(['<stdin>']);
});
