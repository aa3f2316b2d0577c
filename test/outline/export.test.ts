import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { readSheet } from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { runCommand } from '../support/command.js';
import { SALES, salesServer } from './sales.js';

test('in an exported report every line has the same number of fields, whatever its level', async () => {
  const { textOf } = await salesServer();
  const lines = (await textOf('export', { by: ['region', 'city'], id: 'id', columnOrder: 'table' }))
    .trim()
    .split('\r\n');
  expect(new Set(lines.map((line) => line.split(',').length))).toEqual(new Set([10]));
  expect(lines).toEqual([
    'id,line,level,rows,region,city,item,qty,price,year',
    '2,row,3,1,East,Troy,bolt,2,1200,2021',
    ',subtotal,2,1,East,Troy,,2,1200,',
    ',subtotal,1,1,East,,,2,1200,',
    '1,row,3,1,West,Reno,nut,1,0.1,2020',
    '3,row,3,1,West,Reno,café mug,3,0.25,2021',
    ',subtotal,2,2,West,Reno,,4,0.35,',
    '4,row,3,1,West,,nut,4,5,2022',
    ',subtotal,2,1,West,,,4,5,',
    ',subtotal,1,3,West,,,8,5.35,',
    '5,row,3,1,,Nome,pin,5,,2022',
    ',subtotal,2,1,,Nome,,5,0,',
    ',subtotal,1,1,,,,5,0,',
    ',total,0,5,,,,15,1205.35,',
  ]);
});

test('depth leaves out the rows and deeper groups, and a workbook has the totals as numbers', async () => {
  const { urlOf } = await salesServer();
  const response = await fetch(urlOf('export', { format: 'xlsx', by: ['region', 'city'], depth: 1, total: ['qty'] }));
  expect(await readSheet(Buffer.from(await response.arrayBuffer()))).toEqual([
    ['line', 'level', 'rows', 'region', 'qty'],
    ['subtotal', 1, 1, 'East', 2],
    ['subtotal', 1, 3, 'West', 8],
    ['subtotal', 1, 1, null, 5],
    ['total', 0, 5, null, 15],
  ]);
});

test('a group’s key stays text, equal keys are one group, and added columns give way to the table’s', async () => {
  const { textOf } = await salesServer([
    { level: '=1+1', n: 1 },
    { level: 30, n: 2 },
    { level: '30', n: 4 },
  ]);
  expect(await textOf('export', { by: ['level'], depth: 1 })).toBe(
    "line,_level,rows,level,n\r\nsubtotal,1,2,30,6\r\nsubtotal,1,1,'=1+1,1\r\ntotal,0,3,,7\r\n",
  );
});

test('an export takes computed and match, with or without groups', async () => {
  const { textOf } = await salesServer();
  const asked = { computed: [{ name: 'cost', expression: 'qty * price' }], match: { text: 'cafe' } };
  expect(await textOf('export', asked)).toBe(
    'city,cost,item,price,qty,region,year\r\nReno,0.75,café mug,0.25,3,West,2021\r\n',
  );
  expect(await textOf('export', { ...asked, column: ['item'], total: ['cost'] })).toBe(
    'line,level,rows,item,cost\r\nrow,1,1,café mug,0.75\r\ntotal,0,1,,0.75\r\n',
  );
});

test.each([
  [{ by: ['Region'] }, 'no column \\"Region\\"'],
  [{ by: ['city', 'city'] }, 'named twice'],
  [{ total: ['qyt'] }, 'no column \\"qyt\\"'],
  [{ by: ['qty'], total: ['qty'] }, 'both by and total'],
  [{ depth: '-1' }, 'depth must be a whole number'],
  [{ computed: 'qty' }, 'computed is not JSON'],
  [{ match: { txt: 'a' } }, 'no field \\"txt\\"'],
])('an export and a report both refuse %j', async (parameters, message) => {
  const { urlOf } = await salesServer(SALES);
  for (const route of ['export', 'report']) {
    const response = await fetch(urlOf(route, parameters));
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining(message)]);
  }
});

test.each(['export', 'report'])(
  'a slow reader of a grouped %s gets one version, of computed cells too',
  async (route) => {
    const rows = Array.from({ length: 20_000 }, (_, n) => ({ g: n % 3, n, text: 'x '.repeat(400) }));
    const { urlOf, textOf, server, engine } = await salesServer(rows);
    const asked = { by: ['g'], computed: [{ name: 'twice', expression: 'n * 2' }] };
    const tailOf = (body) => body.slice(-5000);
    const expected = tailOf(await textOf(route, asked));
    const { observers } = engine.tables.get('sales')!.store;
    const observerCount = () => observers.filter((observer) => observer.constructor.name === 'RowSnapshot').length;
    const [response] = await once(get(urlOf(route, asked)), 'response');
    const rewrite = (rowId, n) => ({ table: 'sales', rowId, set: { n, g: 0 } });
    await server.transact([rewrite('19998', -1), { table: 'sales', rowId: '19995', delete: true }]);
    engine.indexes.dropAllIdle();
    await server.transact([rewrite('19992', -2), { table: 'sales', rowId: '19989', delete: true }]);
    await server.transact([{ table: 'sales', rowId: 'new', columns: { g: 2, n: 5 } }]);
    expect(observerCount()).toBe(1);
    expect(tailOf(await text(response))).toBe(expected);
    await expect.poll(observerCount).toBe(0);
  },
);

test('rowcast export takes the grouping as flags', async () => {
  const { url } = await salesServer();
  const flags = '--by region --by city --depth 2 --total qty --where region=West'.split(' ');
  expect(await runCommand(['export', 'sales', '--url', url, ...flags])).toMatchObject({
    code: 0,
    stdout:
      'line,level,rows,region,city,qty\r\nsubtotal,2,2,West,Reno,4\r\nsubtotal,2,1,West,,4\r\nsubtotal,1,3,West,,8\r\ntotal,0,3,,,8\r\n',
  });
});
