import { expect, test } from 'vitest';
import { databaseWith } from './support.js';

test('a live query may validate writes to what it reads, and runs once for each commit', () => {
  const database = databaseWith([{ table: 't', keys: [{ name: 'k', columns: ['k'] }] }]);
  const table = database.table('t');
  const seen: number[][] = [];
  let runs = 0;
  const read = () => {
    if (++runs > 3) throw new Error('The query keeps running.');
    return [table.view().count, database.validate([{ table: 't', rowId: 'new', columns: { k: 1 } }]).length];
  };
  database.watch(read, (result) => seen.push(result));
  table.addRow('a', { k: 1 });
  table.updateRow('a', { set: { k: 2 } });
  expect(seen.map(String)).toEqual(['0,0', '1,1', '1,0']);
});
