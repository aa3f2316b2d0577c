import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DatabaseSnapshot } from '../../src/engine/snapshot.js';
import { expectOneLineFailure, folderWith } from '../files/on-disk.js';
import { runCommand, temporaryDirectory } from '../support/command.js';
import { startServer } from '../support/start-server.js';

async function filledServer(options?) {
  const started = await startServer(options);
  const { commands } = started.parts.service;
  const orders = {
    table: 'orders',
    columns: [
      { name: 'no', autoNumber: {} },
      { name: 'who', expression: 'customer.name' },
    ],
    links: [{ name: 'customer', columns: ['by'], parent: 'people' }],
  };
  for (const command of [
    commands.define([orders]),
    commands.addRow('people', '007', JSON.parse('{"name":"Ada","2024":1e21,"__proto__":{"a":["\\ud800"]}}')),
    {
      type: 'putRows' as const,
      table: 'orders',
      rowIds: null,
      rows: Array.from({ length: 3000 }, () => ({ by: '007' })),
    },
    commands.deleteRow('orders', '3000'),
    commands.sortBy({ table: 'orders', view: 'latest' }, 'no', false),
  ])
    started.engine.apply(command);
  return started;
}

function stateOf({ engine }) {
  const snapshot = new DatabaseSnapshot(engine);
  const parts = [...snapshot.parts(Infinity)];
  snapshot.release();
  return JSON.parse(JSON.stringify(parts));
}

const dumpOf = async ({ origin }, query = '') => (await fetch(`${origin}/dump?${query}`)).text();
const restore = ({ origin }, body, headers = {}) => fetch(`${origin}/restore`, { method: 'POST', body, headers });

test('moves a database from memory to disk, with its ids, views, definitions and counters', async () => {
  const from = await filledServer();
  const data = temporaryDirectory();
  const to = await startServer({ data });
  const folder = folderWith({});
  await runCommand(['dump', '--url', from.url, '-o', 'all.dump'], folder);
  expect((await runCommand(['restore', 'all.dump', '--url', to.url], folder)).stdout).toMatch(
    /^Restored 2 tables.*orders: 2999 rows/s,
  );
  expectOneLineFailure(await runCommand(['restore', 'all.dump', '--url', to.url], folder), '"orders"');
  await to.server.close();

  const again = await startServer({ data });
  expect(stateOf(again)).toEqual(stateOf(from));
  await fetch(`${again.origin}/tables/orders/import`, { method: 'POST', body: 'by\n007' });
  expect(again.engine.row('orders', '3001')?.columns).toEqual({ no: 3001, by: '007', who: 'Ada' });
});

test('moves some tables alone, also in gzip, with a row larger than a file may have', async () => {
  const [from, to] = [await filledServer(), await startServer()];
  from.engine.apply({ type: 'putRows', table: 'people', rowIds: ['big'], rows: [{ text: 'x'.repeat(17 * 2 ** 20) }] });
  expect((await restore(to, gzipSync(await dumpOf(from, 'table=people')))).status).toBe(200);
  expect(to.engine.tableNames).toEqual(['people']);
  expect(to.engine.row('people', 'big')?.columns.text).toHaveLength(17 * 2 ** 20);
  expectOneLineFailure(await runCommand(['dump', '--url', from.url, '--only', 'gone']), 'There is no table "gone"');
});

test.each([
  ['is cut short', (dump) => dump.slice(0, dump.lastIndexOf('{"type":"end"')), 'cut short'],
  ['lacks a line', (dump) => dump.replace(/\{"type":"rows".*\n/, ''), 'should have 2999 rows'],
  ['is of a later format', (dump) => dump.replace('"format":1', '"format":2'), 'later release'],
  ['is no dump', () => '{"a":1}', 'not a dump'],
])('restores nothing of a file that %s', async (_, damage, message) => {
  const to = await startServer();
  const response = await restore(to, damage(await dumpOf(await filledServer())));
  expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(message)]);
  expect(to.engine.version).toBe(0);
});

test('needs full rights', async () => {
  const server = await startServer({ token: 'write-token', readToken: 'read-token' });
  const body = await dumpOf(await filledServer());
  const statusesFor = async (token) => {
    const headers = { authorization: `Bearer ${token}` };
    return [(await fetch(`${server.origin}/dump`, { headers })).status, (await restore(server, body, headers)).status];
  };
  expect(await statusesFor('wrong')).toEqual([401, 401]);
  expect(await statusesFor('read-token')).toEqual([403, 403]);
  expect(await statusesFor('write-token')).toEqual([200, 200]);
});
