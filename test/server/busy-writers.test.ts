import { expect, test } from 'vitest';
import { FULL_RIGHTS } from '../../src/service/rights.js';
import { temporaryDirectory } from '../support/command.js';
import { startServer } from '../support/start-server.js';

const ORDERS = {
  table: 'orders',
  links: [{ name: 'customer', columns: ['c'], parent: 'customers' }],
  columns: [{ name: 'buyer', expression: 'customer.name' }],
};
const rows = Array.from({ length: 20_000 }, (_, n) => ({ rowId: `${n}`, columns: { c: 1, n } }));

async function diskServer() {
  const { parts, engine } = await startServer({ data: temporaryDirectory(), limits: { maxMemoryBytes: 64e6 } });
  const { service } = parts;
  return { engine, commands: service.commands, commit: (command) => service.commit(command, FULL_RIGHTS) };
}

test('many writes under way leave enough memory for one that reaches many rows, and all keep their order', async () => {
  const { engine, commands, commit } = await diskServer();
  await commit(commands.define([ORDERS]));
  await commit(commands.addRows('orders', rows));
  const many = (make) => Array.from({ length: 100 }, (_, at) => make(at));
  const commits = await Promise.all(
    [
      ...many((at) => commands.addRow('customers', `other ${at}`, {})),
      commands.addRow('customers', '1', { name: 'Ada' }),
      ...many((n) => commands.updateRows('orders', { column: 'n', eq: n }, { set: { seen: true } })),
      commands.updateRows('orders', {}, { compute: { next: 'n + 1' } }),
    ].map(commit),
  );
  expect(commits.map(({ version }) => version)).toEqual(commits.map((_, at) => at + 3));
  expect(engine.row('orders', '7')!.columns).toEqual({ c: 1, n: 7, buyer: 'Ada', seen: true, next: 8 });
});

test('rows that are sent right behind a define have memory for what it computes', async () => {
  const { engine, commands, commit } = await diskServer();
  const define = commands.define([{ table: 'orders', audit: { into: 'log' } }]);
  await Promise.all([define, commands.addRows('orders', rows.slice(0, 5000))].map(commit));
  expect(engine.tables.get('log')!.store.count).toBe(5000);
});
