import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';

test('a row that is read again and again follows each change, and is never shared', () => {
  const database = new Database();
  const table = database.table();
  table.insertRows(Array.from({ length: 12_000 }, (_, n) => ({ n, ['__proto__']: 1, ...(n === 1 && { list: [1] }) })));
  const twice = table.view().query({ computed: [{ name: 'twice', expression: 'n * 2' }] });
  const readOften = (view = table.view() as any) =>
    [0, 1, 2, 3].map(() => {
      const rows = view.rows({ limit: 2 });
      const json = JSON.stringify(rows);
      for (const row of rows) row.columns.n = row.columns.list?.push('changed by the caller');
      return json;
    });
  const expectRows = (view, ...rows) => expect(new Set(readOften(view))).toEqual(new Set([`[${rows.join()}]`]));
  const row = (rowId, cells) => `{"rowId":"${rowId}","columns":{"__proto__":1,${cells}}}`;

  expectRows(undefined, row(1, '"n":0'), row(2, '"list":[1],"n":1'));
  expectRows(twice, row(1, '"n":0,"twice":0'), row(2, '"list":[1],"n":1,"twice":2'));
  table.updateRow('1', { set: { n: 5 } });
  expectRows(twice, row(1, '"n":5,"twice":10'), row(2, '"list":[1],"n":1,"twice":2'));
  expectRows(undefined, row(1, '"n":5'), row(2, '"list":[1],"n":1'));
  table.deleteRow('1');
  table.addRow('new', { n: -1 });
  expect(table.row('new')).toEqual({ rowId: 'new', columns: { n: -1 } });
});
