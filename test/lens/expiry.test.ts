import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';

const ago = (seconds) => Date.now() - seconds * 1000;

test('rows expire by their time, in text or milliseconds, and those with no time stay', async () => {
  const database = new Database();
  const feed = database.table('feed');
  database.define([{ table: 'feed', keep: { column: 'at', seconds: 60 } }]);
  feed.insertRows(Array.from({ length: 9000 }, () => ({ at: ago(61) })));
  feed.addRows(
    Object.entries({ soon: new Date(ago(59)).toISOString(), later: ago(1), none: null, odd: 'soon' }).map(
      ([rowId, at]) => ({ rowId, columns: { at } }),
    ),
  );
  await expect
    .poll(() =>
      feed
        .view()
        .rows()
        .map(({ rowId }) => rowId),
    )
    .toEqual(['later', 'none', 'odd']);
});

test('a row that a link holds back does not keep the others', async () => {
  const database = new Database();
  database.define([
    { table: 'feed', keep: { column: 'at', seconds: 1 } },
    { table: 'notes', links: [{ name: 'about', columns: ['about'], parent: 'feed', onDelete: 'RESTRICT' }] },
  ]);
  database.table('feed').insertRows(Array.from({ length: 20 }, () => ({ at: 0 })));
  database.table('notes').addRow('n', { about: 7 });
  await expect
    .poll(() =>
      database
        .table('feed')
        .view()
        .rows()
        .map(({ rowId }) => rowId),
    )
    .toEqual(['7']);
});

test('expiry does not keep a program running', () => {
  const code = `import { Database } from './dist/index.js';
    globalThis.database = new Database();
    database.define([{ table: 'feed', keep: { column: 'at', seconds: 1 } }]);`;
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', code], { timeout: 60_000 }).status).toBe(0);
});
