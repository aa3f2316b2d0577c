import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { useLiveQuery, useLiveWindow } from '../../src/react/index.js';
import { browserTest, useBrowser } from '../support/browser.js';
import { freePort } from '../support/nats.js';
import { startServer } from '../support/start-server.js';
import { servePage } from './page.js';
import { snippetUnder } from './snippets.js';

const openTab = useBrowser();

/** `show(hook, ...args)` renders one hook in StrictMode, and `renders` gets what each commit showed. */
const PAGE = `${snippetUnder('React')}
  import { createClient } from 'graphql-ws';
  import { StrictMode, useLayoutEffect } from 'react';
  import { flushSync } from 'react-dom';
  import { createRoot } from 'react-dom/client';

  const seen = (window.seen = { renders: [], sockets: 0, subscriptions: 0, warnings: [] });
  console.error = (...words) => seen.warnings.push(words.join(' '));
  function connect() {
    const url = new URLSearchParams(location.search).get('url');
    const socket = createClient({ url, retryAttempts: 0, on: { connected: () => seen.sockets++ } });
    return { subscribe: (...args) => (seen.subscriptions++, socket.subscribe(...args)) };
  }
  let client = connect();
  function Probe({ hook, args }) {
    const { retry, error, rows, ...rest } = { useLiveQuery, useLiveWindow }[hook](client, ...args);
    window.retry = retry;
    useLayoutEffect(() => void seen.renders.push({ ...rest, code: error?.code, ids: rows?.map(({ rowId }) => rowId) }));
    return null;
  }
  const root = createRoot(document.querySelector('main'));
  const render = (element) => (flushSync(() => root.render(<StrictMode>{element}</StrictMode>)), seen.renders.at(-1));
  window.show = (hook, ...args) => render(hook && <Probe hook={hook} args={args} />);
  window.showExample = () => render(<Scores client={client} />);
  window.changeClient = () => void (client = connect());`;

async function openPage() {
  const database = new Database();
  const table = database.table();
  table.addRows(Array.from({ length: 15 }, (_, n) => ({ rowId: `r${n}`, columns: { name: `n${n}`, score: n } })));
  const [origin, port] = [await servePage(PAGE), await freePort()];
  const start = () => startServer({ database, allowOrigins: [origin] }, { port });
  const { url, parts, server } = await start();
  const page = await openTab(`${origin}/?url=${url.replace('http', 'ws')}`);
  /** Returns the very first render with these arguments. */
  const show = (...args) => page.evaluate<any>(`show(...${JSON.stringify(args)})`);
  const last = () => page.evaluate<any>('seen.renders.at(-1)');
  const seen = () => page.evaluate<any>('seen');
  return { page, database, table, server, start, show, last, seen, subscribers: () => parts.feeds.subscriberCount };
}

browserTest("the docs' component pages and follows writes in StrictMode, and leaves nothing behind", async () => {
  const { page, table, show, seen, subscribers } = await openPage();
  await page.evaluate('showExample()');
  await page.getByText('Total: 105').waitFor();
  await page.getByRole('button').click();
  const names = () => page.getByRole('listitem').allTextContents();
  await expect.poll(names).toEqual(['n4', 'n3', 'n2', 'n1', 'n0']);
  table.updateRow('r0', { set: { score: 100 } });
  await expect.poll(names).toEqual(['n5', 'n4', 'n3', 'n2', 'n1']);
  await page.getByText('Total: 205').waitFor();
  await expect.poll(subscribers).toBe(2);
  await show();
  await expect.poll(subscribers).toBe(0);
  expect(await seen()).toMatchObject({ sockets: 1, warnings: [] });
});

browserTest('a window compares options by value, moves, and keeps old rows only while they fit', async () => {
  const { page, show, last, seen, subscribers } = await openPage();
  const watch = (options) => show('useLiveWindow', options && { limit: 1, ...options });
  const settled = (ids) => expect.poll(last).toMatchObject({ ids, isLoading: false, code: undefined });
  expect(await watch({ only: ['name'] })).toMatchObject({ ids: [], count: 0, isLoading: true });
  await settled(['r0']);
  const { subscriptions } = await seen();
  expect(subscriptions, 'StrictMode runs the effect twice').toBe(2);
  await watch({ only: ['name'] });
  expect(await watch({ offset: 3 })).toMatchObject({ ids: ['r0'], offset: 0, isLoading: false });
  await settled(['r3']);
  expect((await seen()).subscriptions).toBe(subscriptions + 1);

  const where = { column: 'score', gte: 10 };
  expect(await watch({ where })).toMatchObject({ ids: ['r3'], offset: 3, isLoading: true });
  await settled(['r10']);
  expect(await seen()).toMatchObject({ subscriptions: subscriptions + 2, sockets: 1 });
  await page.evaluate('changeClient()');
  expect(await watch({ where })).toMatchObject({ ids: [], isLoading: true });
  await settled(['r10']);
  expect(await watch({ table: 'other' })).toMatchObject({ ids: [], isLoading: true });
  await watch({});
  await settled(['r0']);
  await watch({ where: { column: 'score' } });
  await expect.poll(last).toMatchObject({ ids: [], isLoading: false, code: 'BAD_USER_INPUT' });
  expect(await watch(null)).toMatchObject({ ids: [], isLoading: false, code: undefined });
  await expect.poll(subscribers).toBe(0);
});

browserTest('a live query follows its variables, outlasts a restart, and can be tried again', async () => {
  const { page, table, database, server, start, show, last } = await openPage();
  const query = 'subscription ($test: String) { view(where: { expression: $test }) { count } }';
  const counted = (count, more = {}) => ({ data: { view: { count } }, isLoading: false, code: undefined, ...more });
  await show('useLiveQuery', query, { test: 'score < 5' });
  await expect.poll(last).toMatchObject(counted(5));
  expect(await show('useLiveQuery', query, { test: 'score < 3' })).toMatchObject(counted(5, { isLoading: true }));
  await expect.poll(last).toMatchObject(counted(3));

  await server.close();
  await expect.poll(last).toMatchObject(counted(3, { code: 'UNAVAILABLE' }));
  table.deleteRow('r0');
  await start();
  await expect.poll(last).toMatchObject(counted(2));

  await show('useLiveQuery', query, { test: 'count(notes) = 0' });
  await expect.poll(last).toMatchObject({ data: undefined, code: 'BAD_USER_INPUT' });
  database.define([{ table: 'notes', links: [{ name: 'about', columns: ['aboutId'], parent: 'default' }] }]);
  await page.evaluate('retry()');
  await expect.poll(last).toMatchObject(counted(14));
});

test('rendered on a server, the hooks are loading and subscribe to nothing', () => {
  const client = { subscribe: () => expect.unreachable() };
  const Both = () =>
    [useLiveWindow(client).isLoading, useLiveQuery(client, 'subscription { view { count } }').isLoading].join();
  expect(renderToString(createElement(Both))).toBe('true,true');
});
