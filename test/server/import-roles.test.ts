import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { startServer } from '../support/start-server.js';

test('a role’s import leaves out a computed column, but is refused one that is hidden, like any other', async () => {
  const database = new Database();
  const columns = ['shown', 'secret'].map((name) => ({ name, expression: 'n + 1' }));
  const access = [{ role: 'user', read: 'true', write: 'true', hide: ['secret'] }];
  database.define([{ table: 't', columns, access }]);
  const { origin } = await startServer({ database, authorize: () => ({ role: 'user', claims: {} }) });
  const send = (body) => fetch(`${origin}/tables/t/import`, { method: 'POST', body });

  expect((await send('n,secret\n1,9\n')).status).toBe(403);
  expect((await send('n,shown\n1,9\n')).status).toBe(200);
  expect(database.table('t').view().getView()).toEqual(['n=1 secret=2 shown=2']);
});
