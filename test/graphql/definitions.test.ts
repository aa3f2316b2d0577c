import { describe, expect, test } from 'vitest';
import { connect, replay, run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const DEFINE = 'mutation ($tables: [TableDefinition!]!) { define(tables: $tables) { version } }';
const TRANSACT = 'mutation ($writes: [Write!]!) { transact(writes: $writes) { version } }';
const SHOP = [
  {
    table: 'orders',
    columns: [{ name: 'buyer', expression: 'customer.name' }],
    links: [{ name: 'customer', columns: ['c'], parent: 'customers' }],
  },
];
const order = (rowId, columns) => ({ table: 'orders', rowId, columns });
const customer = (rowId, columns) => ({ table: 'customers', rowId, columns });

async function shop(options = {}) {
  const { url } = await startServer(options);
  await run(url, DEFINE, { tables: SHOP });
  return { url, write: (...writes) => run(url, TRANSACT, { writes }) };
}

/** Collects a subscription's events, and its error if it ends with one. */
async function follow(transport, url, query) {
  const seen = { events: [] as any[], errors: undefined as any };
  const note = ({ data, errors }: any) => (errors ? (seen.errors = errors) : seen.events.push(Object.values(data)[0]));
  const sink = { next: note, error: (errors) => (seen.errors ??= errors), complete: () => undefined };
  connect(transport, url).subscribe({ query }, sink);
  await expect.poll(() => seen.events.length > 0 || seen.errors !== undefined).toBe(true);
  return seen;
}

const windowOf = (args, row) => `subscription { viewChanged(${args}) {
  reset removed inserted { index row { rowId ${row} } } updated { index row { rowId ${row} } } } }`;

describe.each(['WebSocket', 'SSE'])('over %s', (transport) => {
  test('a customer who arrives later updates the order under the same id', async () => {
    const { url, write } = await shop();
    await write(order('o', { c: 1 }));
    const { events } = await follow(transport, url, windowOf('table: "orders"', 'line'));
    await write(customer('1', { name: 'Ann' }));
    const updated = [{ index: 0, row: { rowId: 'o', line: 'buyer=Ann c=1' } }];
    await expect.poll(() => events[1]).toEqual({ reset: false, removed: [], inserted: [], updated });
  });

  test('a definition changes under a subscription, which ends on the right window and styles', async () => {
    const { url, write } = await shop();
    await write(order('a', { n: 1 }), order('b', { n: 2 }), order('c', { n: 3 }));
    const args = 'table: "orders", orderBy: [{ column: "rank" }], where: { expression: "rank is not null" }, limit: 2';
    const { events } = await follow(transport, url, windowOf(args, 'style own: style(column: "rank")'));
    const define = (expression, rest = {}, style?) =>
      run(url, DEFINE, { tables: [{ table: 'orders', columns: [{ name: 'rank', expression, style }], ...rest }] });
    const shown = () => replay(events).map((row) => Object.values(row).join());

    await define('n');
    await expect.poll(shown).toEqual(['a,,', 'b,,']);
    await define('-n');
    await expect.poll(shown).toEqual(['c,,', 'b,,']);
    await define('-n', { rowStyle: "case when customer.name = 'Ann' then 'good' end" }, "nullif('bad' || n, 'bad3')");
    await expect.poll(shown).toEqual(['c,,', 'b,,bad2']);
    await write(order('c', { n: 3, c: 1 }));
    await write(customer('1', { name: 'Ann' }));
    await expect.poll(shown).toEqual(['c,good,', 'b,,bad2']);
  });

  test('nested parents and children are live, and editing a parent leaves its children as they were', async () => {
    const { url, write } = await shop();
    await write(order('a', { c: 1, n: 1 }), order('b', { c: 1, n: 2 }));
    const children = 'children(link: "orders", orderBy: [{ column: "n", ascending: false }]) { rows { rowId } }';
    const query = `subscription { view(table: "orders") { rows(limit: 1) { parent(link: "customer") { value(column: "note") ${children} } } } }`;
    const { events } = await follow(transport, url, query);
    const shown = () => {
      const { parent } = events.at(-1).rows[0];
      return parent && [parent.value, ...parent.children.rows.map(({ rowId }) => rowId)];
    };
    expect(shown()).toBeNull();
    await write(customer('1', { note: 'new' }));
    await expect.poll(shown).toEqual(['new', 'b', 'a']);
    await write(customer('1', { note: 'edited' }));
    await expect.poll(shown).toEqual(['edited', 'b', 'a']);
    await write(order('b', { c: 2, n: 2 }), order('c', { c: '1', n: 0 }));
    await expect.poll(shown).toEqual(['edited', 'a', 'c']);
    await write({ table: 'customers', rowId: '1', delete: true });
    await expect.poll(shown).toBeNull();
  });

  test('viewChanged refuses relatives at once, and points to computed', async () => {
    const { url } = await shop();
    const { errors } = await follow(transport, url, windowOf('table: "orders"', 'parent(link: "customer") { line }'));
    expect(errors).toMatchObject([
      { message: expect.stringContaining('computed'), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });
});

test('twenty clients that increment one counter meet no conflict', async () => {
  const { url } = await startServer();
  await run(url, 'mutation { addRow(rowId: "c", columns: { hits: 0 }) { version } }');
  const increment = 'mutation { updateRow(rowId: "c", compute: { hits: "hits + 1" }) { version } }';
  const client = async () => {
    for (let turn = 0; turn < 10; turn++) await run(url, increment);
  };
  await Promise.all(Array.from({ length: 20 }, client));
  expect(await run(url, '{ getView }')).toEqual({ getView: ['hits=200'] });
});

test('define takes back Table.definition, and columns have their positions', async () => {
  const { url, write } = await shop();
  await write(order('a', { z: 1, c: 1 }));
  const read = () => run(url, '{ tables { definition columns { name position isComputed type } } }');
  const before = await read();
  await run(url, DEFINE, { tables: before.tables.map(({ definition }) => definition) });
  expect(await read()).toEqual(before);
  expect(before.tables[1].columns.map((column) => Object.values(column).join())).toEqual([
    'buyer,0,true,EMPTY',
    'c,2,false,NUMBER',
    'z,1,false,NUMBER',
  ]);
});

test('a feed with keep runs past the memory limit, by rows and by time', async () => {
  const { url } = await startServer({ limits: { maxMemoryBytes: 3_000_000 } });
  const keeps = { byRows: { rows: 500 }, byTime: { column: 'at', seconds: 0 } };
  await run(url, DEFINE, { tables: Object.entries(keeps).map(([table, keep]) => ({ table, keep })) });
  const insert =
    'mutation ($table: String!, $rows: [JSONObject!]!) { insertRows(table: $table, rows: $rows) { rowIds } }';
  const countOf = async (table) => (await run(url, `{ view(table: "${table}") { count } }`)).view.count;
  const rowsAt = (turn) =>
    Array.from({ length: 200 }, (_, at) => ({ at: Date.now(), text: `${turn} ${at} `.repeat(60) }));
  for (let turn = 0; turn < 100; turn++) await run(url, insert, { table: 'byRows', rows: rowsAt(turn) });
  expect(await countOf('byRows')).toBe(500);
  await run(url, insert, { table: 'byTime', rows: rowsAt(0) });
  await expect.poll(() => countOf('byTime')).toBe(0);
});

test('a short request cannot compute past the memory limits', async () => {
  const { url } = await startServer({ limits: { maxMemoryBytes: 20_000_000, maxIndexBytes: 10_000_000 } });
  await run(url, 'mutation ($rows: [JSONObject!]!) { insertRows(rows: $rows) { version } }', {
    rows: Array.from({ length: 5000 }, (_, n) => ({ n })),
  });
  const long = `replace('${'a'.repeat(200)}', 'a', n || '${'b'.repeat(200)}')`;
  for (const request of [
    `mutation { updateRows(where: {}, compute: { t: "${long}" }) { count } }`,
    `mutation { define(tables: [{ table: "default", columns: [{ name: "t", expression: "${long}" }] }]) { version } }`,
    `{ view(computed: [{ name: "t", expression: "${long}" }]) { rows(limit: 1) { rowId } } }`,
  ]) {
    await expect(run(url, request)).rejects.toThrow(/maxMemoryBytes|maxIndexBytes/);
  }
  expect(await run(url, '{ tables { columns { name } } }')).toEqual({ tables: [{ columns: [{ name: 'n' }] }] });
});

test('an application’s own rights hold through links', async () => {
  const rights = { canRead: (table) => table === 'orders', canWrite: (table) => table === 'orders', role: 'not ours' };
  const everything = { canRead: () => true, canWrite: () => true };
  const { url, write } = await shop({ authorize: ({ authorization }) => (authorization ? rights : everything) });
  await write(customer('1', { name: 'Ann', secret: 's' }), order('o', { c: 1 }));
  const ask = (query) => run(url, query, {}, { authorization: 'clerk' });
  expect(await ask('{ getView(table: "orders") }')).toEqual({ getView: ['buyer=Ann c=1'] });
  for (const query of [
    '{ view(table: "orders", computed: [{ name: "s", expression: "customer.secret" }]) { count } }',
    '{ view(table: "orders", where: { expression: "customer.secret = 1" }) { count } }',
    '{ row(table: "orders", rowId: "o") { parent(link: "customer") { line } } }',
    'mutation { updateRow(table: "orders", rowId: "o", compute: { s: "customer.secret" }) { version } }',
    'mutation { deleteRows(table: "orders", where: { expression: "customer.secret = 1" }) { count } }',
    'mutation { define(tables: [{ table: "orders", rowStyle: "customer.secret" }]) { version } }',
  ]) {
    await expect(ask(query), query).rejects.toThrow('may not read');
  }
});
