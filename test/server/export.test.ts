import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import contentDisposition from 'content-disposition';
import { parquetMetadata } from 'hyparquet';
import { readSheet } from 'read-excel-file/node';
import { expect, test } from 'vitest';
import { RoleRights } from '../../src/service/rights.js';
import { readAny } from '../files/read.js';
import { run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

async function serverWith(rows, options = {}) {
  const started = await startServer(options);
  started.engine.apply({ type: 'putRows', table: 't', rowIds: null, rows });
  const download = (query = {}, init = {}) =>
    fetch(`${started.origin}/tables/t/export?${new URLSearchParams(query).toString()}`, init);
  return { ...started, download, textOf: async (query?) => (await download(query)).text() };
}

const ROWS = [{ n: -2.5, s: 'a,"b"\nc', list: [1, 'x'] }, { n: 10, ok: true, s: null }, {}];

test.each([
  ['csv', 'text/csv', 'list,n,ok,s\r\n"[1,""x""]",-2.5,,"a,""b""\nc"\r\n,10,true,\r\n,,,\r\n'],
  [
    'ndjson',
    'application/x-ndjson',
    '{"list":[1,"x"],"n":-2.5,"s":"a,\\"b\\"\\nc"}\n{"n":10,"ok":true,"s":null}\n{}\n',
  ],
])('writes %s', async (format, type, body) => {
  const response = await (await serverWith(ROWS)).download({ format });
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': `${type}; charset=utf-8`,
    'content-disposition': `attachment; filename="t.${format}"`,
    'rowcast-version': '1',
  });
  expect(await response.text()).toBe(body);
});

test('a JSON export imports as the same cells', async () => {
  const rows = [...ROWS, JSON.parse('{"__proto__":{"a":1},"zip":"00501","f":"=1+1","d":"1/2/2000","big":1e21}')];
  const { origin, textOf } = await serverWith(rows);
  const body = await textOf({ format: 'json' });
  expect(JSON.parse(body)).toEqual(rows);
  await fetch(`${origin}/tables/copy/import`, { method: 'POST', body });
  expect(await (await fetch(`${origin}/tables/copy/export?format=json`)).text()).toBe(body);
});

test('in CSV, formulas stay text, also in the header, and negative numbers stay numbers', async () => {
  const cells = ['=1+1', '+1', '-1', '@SUM(A1)', '\tx', ' =1', '＝1', 'a;=1', -1, 'a=b'];
  const { textOf } = await serverWith(cells.map((cell) => ({ '=name': cell })));
  const lines = ["'=name", "'=1+1", "'+1", "'-1", "'@SUM(A1)", `"'\tx"`, "' =1", "'＝1", '"a;=1"', '-1', 'a=b', ''];
  expect((await textOf()).split('\r\n')).toEqual(lines);
});

test('follows a named view, narrowed and ordered by the query', async () => {
  const { url, textOf } = await serverWith([1, 2, 3, 4].map((n) => ({ n })));
  await run(
    url,
    'mutation { setFilter(table: "t", view: "big", id: "f", where: {column: "n", gt: 1}) { __typename } }',
  );
  expect(await textOf({ view: 'big' })).toBe('n\r\n2\r\n3\r\n4\r\n');
  const refinement = { where: '{"column":"n","lt":4}', orderBy: '[{"column":"n","ascending":false}]' };
  expect(await textOf({ view: 'big', ...refinement })).toBe('n\r\n3\r\n2\r\n');
});

test('a table that does not exist is empty, and stays absent', async () => {
  const { origin, engine } = await startServer();
  expect(await (await fetch(`${origin}/tables/none/export?format=json`)).json()).toEqual([]);
  expect(await (await fetch(`${origin}/tables/none/export`)).text()).toBe('');
  expect(engine.tableNames).toEqual([]);
});

test.each([
  [{ format: 'ods' }, 'format must be one of csv, json, ndjson'],
  [{ where: 'n>1' }, 'where is not JSON'],
  [{ where: '{"column":"n"}' }, 'where.column has no test'],
  [{ orderBy: '"n"' }, 'orderBy must be a list'],
  [{ sort: 'n' }, 'no parameter "sort"'],
])('refuses %j', async (query, message) => {
  const response = await (await serverWith(ROWS)).download(query);
  expect(response.status).toBe(400);
  expect(((await response.json()) as any).errors[0].message).toContain(message);
});

test('needs the right to read the table', async () => {
  const authorize = ({ request: { headers } }) => ({
    canRead: (table) => table === headers['x-table'],
    canWrite: () => false,
  });
  const { download } = await serverWith(ROWS, { authorize });
  expect((await download({}, { headers: { 'x-table': 'other' } })).status).toBe(403);
  expect((await download({}, { headers: { 'x-table': 't' }, method: 'HEAD' })).status).toBe(200);
});

test.each([
  ['a"\r\nSet-Cookie: x=1', 'a___Set-Cookie_ x=1.csv'],
  ['../../etc\\passwd', '_._.._etc_passwd.csv'],
  ['größe 表😀', 'größe 表😀.csv'],
  ['a\u202egpj', 'a_gpj.csv'],
  ['', 'table.csv'],
  ['😀'.repeat(500), `${'😀'.repeat(60)}.csv`],
])('the name of table %# is safe in the header', async (table, filename) => {
  const { origin } = await startServer();
  const { headers } = await fetch(`${origin}/tables/${encodeURIComponent(table)}/export`);
  expect(headers.get('content-disposition')).toMatch(/^[ -~]+$/);
  expect(contentDisposition.parse(headers.get('content-disposition')!).parameters.filename).toBe(filename);
});

/** An export too large for the sockets' buffers, whose reader has not begun. */
async function pausedExport() {
  const rows = Array.from({ length: 40_000 }, (_, n) => ({ n, text: 'x'.repeat(1000) }));
  const started = await serverWith(rows);
  const { observers } = started.engine.tables.get('t')!.store;
  const idleCount = observers.length;
  const [response] = await once(get(`${started.origin}/tables/t/export?format=ndjson`), 'response');
  return { ...started, rows, response, holdsSnapshot: () => observers.length > idleCount };
}

test('waits for a slow reader, who gets one version while writes go on', async () => {
  const { server, url, rows, response, holdsSnapshot } = await pausedExport();
  await server.transact([
    { table: 't', rowId: '40000', set: { n: -1 } },
    { table: 't', rowId: '39999', delete: true },
    { table: 't', rowId: 'new', columns: { other: 1 } },
  ]);
  await run(url, 'mutation { dropTable(table: "t") { version } }');
  expect(holdsSnapshot()).toBe(true);
  expect(response.headers['rowcast-version']).toBe('1');
  expect((await text(response)) === rows.map((row) => `${JSON.stringify(row)}\n`).join('')).toBe(true);
  await expect.poll(holdsSnapshot).toBe(false);
});

test('lets its snapshot go when the reader leaves', async () => {
  const { response, holdsSnapshot } = await pausedExport();
  expect(holdsSnapshot()).toBe(true);
  response.destroy();
  await expect.poll(holdsSnapshot).toBe(false);
});

test("adds row ids and a byte-order mark, and takes the table's own order or the one given", async () => {
  const { origin, download, textOf } = await serverWith([]);
  await fetch(`${origin}/tables/t/import?id=z&dropId`, { method: 'POST', body: 'z,b,2024,a\n007,é,1,2\n7,x,3,' });
  expect(await textOf()).toBe('2024,a,b\r\n1,2,é\r\n3,,x\r\n');
  const marked = await download({ id: 'row', columnOrder: 'table', bom: 'true' });
  expect(Buffer.from(await marked.arrayBuffer()).toString()).toBe(
    '\ufeff"row",b,2024,a\r\n"007",é,1,2\r\n"7",x,3,\r\n',
  );
  expect(await textOf('format=ndjson&id=row&column=a&column=2024')).toBe(
    '{"row":"007","a":2,"2024":1}\n{"row":"7","2024":3}\n',
  );
});

test.each([
  ['id=n', 'has a column "n" already'],
  ['column=N', 'no column "N"'],
  ['column=n&column=n', 'named twice'],
  ['column=n&columnOrder=table', 'Leave out the column order'],
  ['format=json&bom', 'only for CSV'],
  ['view=gone&mustExist', 'has no view "gone"'],
])('refuses %s', async (query, message) => {
  const response = await (await serverWith(ROWS)).download(query);
  expect(((await response.json()) as any).errors[0].message).toContain(message);
});

const TYPED_ROWS = [
  {
    n: 1,
    x: 0.1,
    ok: true,
    day: '2024-02-29',
    at: '2024-01-31T14:05:09.123',
    utc: '1969-12-31T23:59:59.999999Z',
    s: '=1+1',
    zip: '00501',
    '=h': '9007199254740993',
  },
  {
    n: -3,
    x: 1e21,
    ok: false,
    day: '1900-03-01',
    at: '2024-01-31T23:59:59.999',
    utc: '2024-01-31T00:00:00.000000Z',
    s: ' _x0041_ \r\n\0\ufffd<&>😀 ',
    zip: '12',
    '=h': '2024-02-30',
  },
];

test.each(['csv', 'xlsx', 'parquet', 'arrow'])(
  '%s imports again as the same rows, with their ids and order',
  async (format) => {
    const { origin, download, engine } = await serverWith(TYPED_ROWS);
    const body = await (await download({ format, id: 'row', columnOrder: 'table' })).arrayBuffer();
    await fetch(`${origin}/tables/copy/import?id=row&dropId`, { method: 'POST', body });
    expect(['1', '2'].map((id) => engine.row('copy', id)?.columns)).toEqual(TYPED_ROWS);
    expect(engine.tables.get('copy')!.orderedColumns).toEqual(engine.tables.get('t')!.orderedColumns);
  },
);

test.each(['parquet', 'arrow'])('%s keeps lists, and a type that only shows late in a column', async (format) => {
  const rows = [
    ...Array.from({ length: 1500 }, (_, n) => ({ n, any: n })),
    { n: 0.5, any: { a: ['x'] } },
    { n: null, any: '7' },
  ];
  const { download } = await serverWith(rows);
  expect((await readAny(await (await download({ format })).arrayBuffer())).rows).toEqual(rows);
});

test('Parquet gets real types', async () => {
  const { download } = await serverWith(TYPED_ROWS);
  const { schema } = parquetMetadata(await (await download({ format: 'parquet' })).arrayBuffer());
  const types = schema
    .slice(1)
    .map(({ type, converted_type, logical_type }) => converted_type ?? logical_type?.type ?? type);
  expect(types).toEqual(['INT64', 'DOUBLE', 'BOOLEAN', 'DATE', 'TIMESTAMP', 'TIMESTAMP', 'UTF8', 'UTF8', 'UTF8']);
});

test('a workbook gets real dates, keeps a long id as text, and refuses a cell that it cannot hold', async () => {
  const { download } = await serverWith([{ day: '2024-02-29', id: 1234567890123456, s: 'x'.repeat(32_768) }]);
  const file = await (await download('format=xlsx&column=day&column=id')).arrayBuffer();
  expect((await readSheet(Buffer.from(file)))[1]).toEqual([new Date('2024-02-29'), '1234567890123456']);
  const refusal = await download({ format: 'xlsx' });
  expect(refusal.status).toBe(400);
  expect(await refusal.text()).toContain('has 32768 characters');
});

test.each(['xlsx', 'parquet', 'arrow'])('%s of no rows still has its columns', async (format) => {
  const { download } = await serverWith([{ a: 1 }]);
  const file = await readAny(await (await download({ format, where: '{"column":"a","eq":2}' })).arrayBuffer());
  expect(file).toMatchObject({ rows: [], columns: [{ name: 'a' }] });
});

test('a role gets only the rows and columns that it may see, and no dump', async () => {
  const rows = [
    { owner: 'ada', pay: 1, n: 1 },
    { owner: 'bob', pay: 2, n: 2, secret: 'x' },
  ];
  const authorize = () => new RoleRights(engine, 'staff', { sub: 'ada' });
  const { origin, engine, parts, download, textOf } = await serverWith(rows, { authorize });
  const access = [{ role: 'staff', read: "owner = claim('sub')", hide: ['pay'] }];
  engine.apply(parts.service.commands.define([{ table: 't', access }]));
  expect(await textOf()).toBe('n,owner\r\n1,ada\r\n');
  expect(JSON.parse(await textOf({ format: 'json' }))).toEqual([{ owner: 'ada', n: 1 }]);
  expect((await readAny(await (await download({ format: 'parquet' })).arrayBuffer())).rows).toEqual([
    { n: 1, owner: 'ada' },
  ]);
  expect(await textOf({ column: 'secret' })).toContain('It has \\"n\\", \\"owner\\".');
  expect((await fetch(`${origin}/dump`)).status).toBe(403);
});

test('a column that no row has any more is left out', async () => {
  const { server, textOf } = await serverWith([{ a: 1, b: null }, { c: 2 }]);
  await server.transact([{ table: 't', rowId: '2', delete: true }]);
  expect(await textOf()).toBe('a,b\r\n1,\r\n');
});
