import { describe, expect, test } from 'vitest';
import { StallClock } from '../../src/graphql/execution/stall-clock.js';
import { Database } from '../../src/index.js';
import { addRows, ask, connect, run, subscribe } from '../support/graphql-clients.js';
import { openRequest, openSocket } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

const ADD_ROWS = 'mutation ($rows: [RowInput!]!) { addRows(rows: $rows) { version } }';
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
const aliases = (count, field) => times(count, (at) => `a${at}: ${field}`).join(' ');
const exceeded = (limit) => [{ extensions: { code: 'LIMIT_EXCEEDED', limit } }];
const rowsOf = (count) => times(count, (rowId) => ({ rowId, columns: { v: 1 } }));

async function serveCells(rowCount, cell, limits) {
  const database = new Database();
  database.table().addRows(times(rowCount, (at) => ({ rowId: `${at}`, columns: { cell } })));
  const server = await startServer({ database, limits });
  const { requests, answers } = server.parts.service;
  return { ...server, table: database.table(), requests, answers };
}

test.for<[string, string, any]>([
  ['rows keyed by id', ADD_ROWS, { rows: Object.fromEntries(times(20_000, (at) => [at, { v: at }])) }],
  ['a list of wrong rows', ADD_ROWS, { rows: times(20_000, (at) => ({ rowId: at })) }],
  ['an object for a string', 'query ($t: String!) { getView(table: $t) }', { t: { list: times(20_000, String) } }],
  [
    'a long enum value',
    'query ($c: Comparison!) { view(orderBy: { column: "v", compare: $c }) { count } }',
    { c: 'x'.repeat(1e6) },
  ],
  ['a long key', 'query ($w: Filter) { view(where: $w) { count } }', { w: { ['x'.repeat(1e6)]: 1 } }],
  ['a long literal', `{ view { rows(limit: "${'x'.repeat(1e6)}") { rowId } } }`, {}],
  ['a long name', `{ ${'x'.repeat(1e6)} }`, {}],
  ['a long string out of place', `{ "${'x'.repeat(1e6)}" }`, {}],
  ['many unknown fields', `{ ${aliases(1000, 'nope')} }`, {}],
  ['a repeated argument', `{ getView(${'table: "t" '.repeat(3000)}) }`, {}],
  ['many fields that fail', `{ view { ${aliases(1000, 'locate(value: 1)')} } }`, {}],
])('%s gets few, short errors', async ([, query, variables]) => {
  const { url, logs } = await startServer();
  const overSocket = subscribe(connect('WebSocket', url), query, variables);
  await expect.poll(() => overSocket.errors.length).toBeGreaterThan(0);
  for (const errors of [overSocket.errors, (await ask(url, query, variables)).errors]) {
    expect(errors.length).toBeLessThanOrEqual(21);
    expect(JSON.stringify(errors).length).toBeLessThan(6000);
  }
  expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
});

describe.each(['SSE', 'WebSocket'])('over %s, maxAnswerBytes', (transport) => {
  const TEXT = '.'.repeat(100_000);
  const LIST = times(5000, () => ({}));
  const WHERE = { column: 'cell', in: times(10_000, String) };

  test.for<[string, any, string]>([
    ['a few long rows', TEXT, '{ view { rows { columns } } }'],
    ['a few long lines', TEXT, '{ getView }'],
    ['one cell under many aliases', TEXT, `{ row(rowId: 1) { ${aliases(60, 'value(column: "cell")')} } }`],
    ['a long alias on each row', 1, `{ view { ${aliases(10, `rows { ${'x'.repeat(9000)}: rowId }`)} } }`],
    ['a mutation’s answer', TEXT, 'mutation { clearFilters { rows { line } } }'],
    ['a live query', TEXT, 'subscription { view { rows { columns } } }'],
    ['a window’s change', TEXT, 'subscription { viewChanged { inserted { row { columns } } } }'],
    ['the rows that a window keeps', LIST, 'subscription { viewChanged { count } }'],
    ['one large row, read many times', LIST, `{ ${aliases(60, 'row(rowId: 1) { rowId }')} }`],
    [
      'one long filter, used many times',
      1,
      `query ($where: Filter) { ${aliases(60, 'view(where: $where) { count }')} }`,
    ],
  ])('counts %s', async ([, cell, query]) => {
    const { url, answers } = await serveCells(60, cell, { maxAnswerBytes: 4e6 });
    const refused = subscribe(connect(transport, url), query, { where: WHERE });
    await expect.poll(() => refused.errors).toMatchObject(exceeded('maxAnswerBytes'));
    refused.stop();
    await expect.poll(() => answers.usedBytes).toBe(0);
  });

  test('counts what feeds keep, once for all who share one, and spares small answers', async () => {
    const { url, answers } = await serveCells(10, TEXT, { maxAnswerBytes: 2.5e6 });
    const client = connect(transport, url);
    const watch = (offset) => subscribe(client, `subscription { view { rows(offset: ${offset}) { columns } } }`);
    const kept = [watch(0), watch(0), watch(0), watch(1)];
    for (const { event } of kept) await event(0);
    const late = watch(2);
    await expect.poll(() => late.errors).toMatchObject(exceeded('maxAnswerBytes'));
    expect(await run(url, '{ view { count } }')).toEqual({ view: { count: 10 } });
    for (const { stop } of [...kept, late]) stop();
    await expect.poll(() => answers.usedBytes).toBe(0);
    expect((await watch(2).event(0)).rows).toHaveLength(8);
  });

  test('lets large events through whole, and sends none for an unchanged result', async () => {
    const { url, table } = await serveCells(40, TEXT, {});
    const client = connect(transport, url);
    const live = subscribe(client, 'subscription { view { count rows { value(column: "cell") } } }');
    const window = subscribe(client, 'subscription { viewChanged { inserted { row { columns } } } }');
    expect((await window.event(0)).inserted.map(({ row }) => row.columns.cell.length)).toEqual(times(40, () => 1e5));
    await live.event(0);
    table.updateRow('1', { set: { other: 1 } });
    await window.event(1);
    table.deleteRow('1');
    expect((await live.event(1)).rows.map(({ value }) => value.length)).toEqual(times(39, () => 1e5));
  });
});

test.for([
  `mutation ($write: Write!) { transact(writes: [${'$write '.repeat(1000)}]) { version } }`,
  `mutation ($write: Write!) { ${aliases(1000, 'transact(writes: [$write]) { version }')} }`,
])('a mutation that repeats a large variable is refused before it writes anything (%#)', async (query) => {
  const { url, engine } = await startServer({ limits: { maxAnswerBytes: 4e6 } });
  const write = (length) => ({ write: { rowId: 1, columns: { text: '.'.repeat(length) } } });
  expect((await ask(url, query, write(10_000))).errors).toMatchObject(exceeded('maxAnswerBytes'));
  expect(engine.version).toBe(0);
  await run(url, query, write(100));
});

describe('maxRequestBytes', () => {
  test.for<[string, string, any]>([
    ['many small rows', ADD_ROWS, { rows: rowsOf(10_000) }],
    ['many tokens', `{ view(where: { column: "v", in: [${'1 '.repeat(10_000)}] }) { count } }`, {}],
    ['many comments', `${'#\n'.repeat(30_000)}{ getView }`, {}],
  ])('refuses %s, on HTTP and WebSocket, and the connection goes on', async ([, query, variables]) => {
    const { url, requests, engine } = await serveCells(0, 0, { maxRequestBytes: 2e6 });
    expect((await ask(url, query, variables)).errors).toMatchObject(exceeded('maxRequestBytes'));
    await expect.poll(() => requests.usedBytes).toBe(0);
    const client = connect('WebSocket', url, { lazy: false });
    const refused = subscribe(client, query, variables);
    await expect.poll(() => refused.errors).toMatchObject(exceeded('maxRequestBytes'));
    expect(await subscribe(client, ADD_ROWS, { rows: rowsOf(1000) }).event(0)).toEqual({ version: 2 });
    expect(engine.version).toBe(2);
  });

  test('counts bodies and messages as they arrive, spares small requests, and frees what is cut off', async () => {
    const { url, requests } = await serveCells(0, 0, { maxRequestBytes: 2e6 });
    const slow = openSocket(url);
    await slow.outcome;
    slow.socket.send(' '.repeat(1_990_000), { fin: false });
    await expect.poll(() => requests.usedBytes).toBeGreaterThan(1_990_000);

    const body = JSON.stringify({ query: '{ getView }' }).padEnd(500_000);
    expect((await openRequest(url, { body, headers: { 'content-type': 'application/json' } })).statusCode).toBe(413);
    const other = openSocket(url);
    await other.outcome;
    other.socket.send('{"type":"ping"}'.padEnd(500_000));
    expect(await other.closed).toMatch(/^1013 LIMIT_EXCEEDED.*maxRequestBytes/);
    await addRows(url, rowsOf(10));

    slow.socket.terminate();
    await expect.poll(() => requests.usedBytes).toBe(0);
    await addRows(url, rowsOf(1000));
  });

  test('counts open subscriptions', async () => {
    const { url, parts } = await serveCells(0, 0, { maxRequestBytes: 100_000 });
    const client = connect('WebSocket', url);
    const watchers = times(100, () => subscribe(client, 'subscription { view { count } }'));
    await expect.poll(() => watchers.at(-1)!.errors).toMatchObject(exceeded('maxRequestBytes'));
    expect(parts.feeds.subscriberCount).toBeGreaterThan(5);
  });
});

describe('a read that cannot pause', () => {
  const only = times(2000, (at) => `c${at}`);
  const picks = `{ ${aliases(49, 'columns(only: $only)')} }`;

  test.for([
    ['view', `view { rows(limit: 20000) ${picks} }`],
    ['viewChanged', `viewChanged(limit: 20000) { inserted { row { ${aliases(45, 'columns(only: $only)')} } } }`],
  ])('is given up once it has kept others waiting: %s', async ([, field]) => {
    const { url, answers } = await serveCells(20_000, 1, {});
    const refused = subscribe(connect('WebSocket', url), `subscription ($only: [String!]) { ${field} }`, { only });
    await expect.poll(() => refused.errors[0]?.message, { timeout: 100_000 }).toMatch(/keep other clients waiting/);
    expect(refused.errors).toMatchObject(exceeded('maxEventRows'));
    // The server ends it, so as not to try again at each commit.
    await expect.poll(() => answers.usedBytes).toBe(0);
  });

  test('is timed from its last pause, and not while the process waits', async () => {
    const clock = new StallClock();
    while (clock.read() < 30);
    await Promise.resolve();
    expect(clock.read()).toBe(0);
    for (let lap = 0; lap < 10; lap++) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      clock.read();
    }
    expect(clock.read()).toBeLessThan(250);
  });
});

describe('a document', () => {
  const filter = (count, item) => `where: { column: "v", in: [${times(count, () => item).join()}] }`;
  const fragment = (item) => `fragment F on View { totals(column: "v", ${filter(2000, item)}) { sum } }`;

  test.for([
    ['a field with long arguments, repeated', `{ ${`view(${filter(500, 1)}) { count } `.repeat(50)} }`],
    ['a long fragment under many aliases', `{ ${aliases(500, 'view { ...F }')} } ${fragment(1)}`],
    [
      'a long fragment in many operations',
      `${times(500, (at) => `query q${at}($v: JSON) { view { ...F } }`).join(' ')} ${fragment('$v')}`,
    ],
  ])('counts the arguments of %s', async ([, query]) => {
    const { url } = await startServer();
    expect((await ask(url, query)).errors).toMatchObject(exceeded('maxDocumentFields'));
  });

  test('may have long arguments that it uses once', async () => {
    const { url } = await startServer({ limits: { maxDocumentFields: 10 } });
    expect(await run(url, `{ view { ...F } } ${fragment(1)}`)).toEqual({ view: { totals: { sum: 0 } } });
  });

  test('takes memory for each field that its fragments spread', async () => {
    const { url } = await startServer({ limits: { maxRequestBytes: 2e6 } });
    const fields = 'table name count version order { column ascending compare } rows { rowId line columns }';
    const query = `{ ${aliases(400, 'view { ...F }')} } fragment F on View { ${fields} }`;
    expect((await ask(url, query)).errors).toMatchObject(exceeded('maxRequestBytes'));
  });
});

test.for(['{ view { rows { columns } } }', 'subscription { viewChanged { count } }'])(
  'very wide rows count at their size in memory: %s',
  async (query) => {
    const { url, table } = await serveCells(0, 1, { maxAnswerBytes: 2e6 });
    const columns = Object.fromEntries(times(1400, (at) => [`c${at}`, at + 0.5]));
    table.addRows(times(30, (at) => ({ rowId: `${at}`, columns })));
    const refused = subscribe(connect('SSE', url), query);
    await expect.poll(() => refused.errors).toMatchObject(exceeded('maxAnswerBytes'));
  },
);

test('long expressions count at their size in memory', async () => {
  const { url } = await serveCells(1, 1, { maxIndexBytes: 2e6, maxMemoryBytes: 8e6 });
  const columns = times(4, (at) => ({
    name: `c${at}`,
    expression: `coalesce(${at},${times(4000, () => 'n*n').join()})`,
  }));
  const read = 'query ($columns: [ComputedColumn!]) { view(computed: $columns) { rows { line } } }';
  expect((await ask(url, read, { columns })).errors).toMatchObject(exceeded('maxIndexBytes'));
  const define =
    'mutation ($columns: [ColumnDefinition!]) { define(tables: { table: "t", columns: $columns }) { version } }';
  expect((await ask(url, define, { columns })).errors).toMatchObject(exceeded('maxMemoryBytes'));
});
