import { spawnSync } from 'node:child_process';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';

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

test('many rows that are held back are tried again a few at a time, and go once they are free', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const database = new Database();
  const [feed, notes] = [database.table('feed'), database.table('notes')];
  database.define([
    { table: 'feed', keep: { column: 'at', seconds: 1 } },
    { table: 'notes', links: [{ name: 'about', columns: ['about'], parent: 'feed', onDelete: 'RESTRICT' }] },
  ]);
  const { rowIds } = feed.insertRows(Array.from({ length: 70 }, () => ({ at: 0 })));
  notes.insertRows(rowIds.map((about) => ({ about })));
  const apply = vi.spyOn(engineOf(database)!, 'apply');
  await expect.poll(() => apply.mock.calls.length).toBe(2 * 70 - 1);
  notes.deleteRows({});
  const counts: number[] = [];
  feed.view().onChange(({ count }) => counts.push(count));
  vi.setSystemTime(Date.now() + 61_000);
  await expect.poll(() => counts).toEqual([70, 38, 6, 0]);
});

test('expiry does not keep a program running', () => {
  const code = `import { Database } from './dist/index.js';
    globalThis.database = new Database();
    database.define([{ table: 'feed', keep: { column: 'at', seconds: 1 } }]);`;
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', code], { timeout: 60_000 }).status).toBe(0);
});
