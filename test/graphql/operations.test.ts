import { readFileSync } from 'node:fs';
import { buildSchema, getIntrospectionQuery, isSpecifiedScalarType } from 'graphql';
import { serverAudits } from 'graphql-http';
import { expect, test } from 'vitest';
import { Database } from '../../src/index.js';
import { addRows, ask, connect, run, subscribe } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

const PEOPLE = [
  { rowId: 'a', columns: { name: 'Ada', team: 'red', score: 30 } },
  { rowId: 'b', columns: { name: 'bo', team: 'blue', score: 50 } },
  { rowId: 'c', columns: { name: 'Cy', team: 'red', score: 40 } },
];

test('every type, field, argument and value of the schema is described', () => {
  const schema = buildSchema(readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'));
  const types: any[] = Object.values(schema.getTypeMap()).filter(
    (type) => !type.name.startsWith('__') && !isSpecifiedScalarType(type),
  );
  const members: any[] = types.flatMap((type) => type.getValues?.() ?? Object.values(type.getFields?.() ?? {}));
  const items = [...types, ...members, ...members.flatMap((member) => member.args ?? [])];
  expect(items.length).toBeGreaterThan(200);
  expect(items.filter((item) => !item.description).map((item) => item.name)).toEqual([]);
});

test('all of graphql-http’s server audits pass', async () => {
  const { url } = await startServer();
  const results = await Promise.all(serverAudits({ url }).map((audit) => audit.fn()));
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }: any) => `${name}: ${reason}`)).toEqual(
    [],
  );
});

test('the introspection of GraphiQL and of code generators is within the limits', async () => {
  const { url } = await startServer();
  expect((await run(url, getIntrospectionQuery({ inputValueDeprecation: true }))).__schema.queryType.name).toBe(
    'Query',
  );
});

test('JSON works as a literal, as a variable, and as a variable inside a literal', async () => {
  const { url } = await startServer();
  await run(
    url,
    `mutation ($inner: JSON, $whole: JSONObject!) {
      a: addRow(rowId: 1, columns: { __proto__: -1.5e2, v: { list: [true, null, "x", $inner] } }) { version }
      b: addRow(rowId: 2, columns: $whole) { version }
      filterWhere(column: "v", value: { list: [true, null, "x", { k: 1 }] }) { count }
    }`,
    { inner: { k: 1 }, whole: { 'Unit price': 2, v: { list: [true, null, 'x', { k: 1 }] } } },
  );
  const json = '{"list":[true,null,"x",{"k":1}]}';
  expect(await run(url, '{ getView }')).toEqual({ getView: [`__proto__=-150 v=${json}`, `Unit price=2 v=${json}`] });
});

test('rows are read by id, in part, and as a line', async () => {
  const { url } = await startServer();
  await addRows(url, PEOPLE, 'people');
  await run(
    url,
    'mutation { updateRow(table: "people", rowId: "a", set: { score: 31 }, unset: ["team"], if: { column: "score", eq: 30 }) { version } }',
  );
  expect(
    await run(
      url,
      '{ row(table: "people", rowId: "a") { line columns(only: ["name", "constructor"]) score: value(column: "score") none: value(column: "toString") } absent: row(rowId: "a") { line } }',
    ),
  ).toEqual({ row: { line: 'name=Ada score=31', columns: { name: 'Ada' }, score: 31, none: null }, absent: null });
});

test('named views are apart from each other, and each mutation answers with its own state', async () => {
  const { url } = await startServer();
  await addRows(url, PEOPLE);
  const answer = await run(
    url,
    `mutation {
      setFilter(view: "top", id: "high", where: { column: "score", gte: 40 }) { count version }
      setOrder(view: "top", keys: [{ column: "name", compare: IGNORE_CASE, ascending: false }]) { rows { rowId } version }
    }`,
  );
  expect(answer).toEqual({
    setFilter: { count: 2, version: 2 },
    setOrder: { rows: [{ rowId: 'c' }, { rowId: 'b' }], version: 3 },
  });
  expect(
    await run(
      url,
      '{ view { count } tables { name count columns { name type } views { table name filters { filterId where } order { column ascending compare } } } }',
    ),
  ).toEqual({
    view: { count: 3 },
    tables: [
      {
        name: 'default',
        count: 3,
        columns: [
          { name: 'name', type: 'TEXT' },
          { name: 'score', type: 'NUMBER' },
          { name: 'team', type: 'TEXT' },
        ],
        views: [
          {
            table: 'default',
            name: 'top',
            filters: [{ filterId: 'high', where: { column: 'score', gte: 40 } }],
            order: [{ column: 'name', ascending: false, compare: 'IGNORE_CASE' }],
          },
        ],
      },
    ],
  });
  expect(await run(url, 'mutation { setFilter(view: "top", id: "high", where: null) { count } }')).toEqual({
    setFilter: { count: 3 },
  });
});

test('totals take a condition, and groups an order and a threshold', async () => {
  const { url } = await startServer();
  await addRows(url, PEOPLE);
  const { view } = await run(
    url,
    `{ view {
      totals(column: "score", where: { column: "team", in: ["red"] }) { count sum average min max }
      groups(by: ["team"], orderBy: [{ total: SUM, column: "score", ascending: false }]) { key totals(column: "score") { sum } }
      groupCount(by: ["team"], having: [{ gt: 1 }])
    } }`,
  );
  expect(view).toEqual({
    totals: { count: 2, sum: 70, average: 35, min: 30, max: 40 },
    groups: [
      { key: ['red'], totals: { sum: 70 } },
      { key: ['blue'], totals: { sum: 50 } },
    ],
    groupCount: 1,
  });
});

test.for([
  ['mutation { filterWhere(column: "v") { count } }', 'BAD_USER_INPUT'],
  ['mutation { addRow(rowId: "x", columns: 5) { version } }', 'BAD_USER_INPUT'],
  ['mutation { addRow(rowId: "x", columns: { v: 1e999 }) { version } }', 'BAD_USER_INPUT'],
  ['mutation ($c: JSONObject!) { addRow(rowId: "x", columns: $c) { version } }', 'BAD_USER_INPUT'],
  ['mutation { updateRow(rowId: "x", set: { v: 1 }) { version } }', 'NOT_FOUND'],
  ['mutation { updateRow(rowId: "x", set: { v: 1 }, if: {}) { version } }', 'CONFLICT'],
  ['{ view { rows(limit: -1) { rowId } } }', 'BAD_USER_INPUT'],
  ['{ nope }', 'GRAPHQL_VALIDATION_FAILED'],
  ['{ getView', 'GRAPHQL_PARSE_FAILED'],
])('%s is %s, over HTTP and WebSocket alike', async ([query, code]) => {
  const { url, engine } = await startServer();
  const overSocket = subscribe(connect('WebSocket', url), query);
  expect((await ask(url, query)).errors.map((error) => error.extensions)).toEqual([{ code }]);
  await expect.poll(() => overSocket.errors.map((error) => error.extensions)).toEqual([{ code }]);
  expect(engine.version).toBe(0);
});

async function serveLargeTable(rowCount) {
  const database = new Database();
  const table = database.table();
  table.addRows(Array.from({ length: rowCount }, (_, at) => ({ rowId: `${at}`, columns: { v: rowCount - at } })));
  return { ...(await startServer({ database })), database, table };
}

/** Runs `write` at each turn of the event loop until `answer` settles. */
async function writingMeanwhile(answer, write) {
  let isPending = true;
  const settled = answer.finally(() => (isPending = false));
  for (let turn = 0; isPending; turn++) {
    write(turn);
    await new Promise(setImmediate);
  }
  return settled;
}

test.for(['HTTP', 'WebSocket'])('a large answer over %s shows one version, while writes go on', async (transport) => {
  const { url, table, database, engine } = await serveLargeTable(60_000);
  database.sortBy('v');
  const query = '{ getView view { version totals(column: "v") { max } rows(limit: 60000) { value(column: "v") } } }';
  const answer =
    transport === 'HTTP'
      ? ask(url, query)
      : connect(transport, url)
          .iterate({ query })
          .next()
          .then(({ value }) => value);
  // Row 0 is the last in the view, and holds the version that wrote it, plus a million.
  const { data } = await writingMeanwhile(answer, () => table.addRow('0', { v: 1e6 + database.version + 1 }));

  const last = 1e6 + data.view.version;
  expect([data.getView.length, data.getView[0], data.getView.at(-1)]).toEqual([60_000, 'v=1', `v=${last}`]);
  expect([data.view.rows.length, data.view.rows.at(-1).value, data.view.totals.max]).toEqual([60_000, last, last]);
  expect(database.version - data.view.version).toBeGreaterThan(2);
  expect([engine.indexes.heldCount, engine.tables.get('default')!.store.observers.length]).toEqual([0, 1]);
});

test('a mutation on a large table commits once, and lets others run while its answer’s index is built', async () => {
  const { url, engine } = await serveLargeTable(400_000);
  const query =
    'mutation ($at: Int!) { sortBy(column: "v") { ...page } } fragment page on View { rows(offset: $at, limit: 1) { line } groupCount(by: ["v"]) }';
  let turnsDuringBuild = 0;
  const data = await writingMeanwhile(
    run(url, query, { at: 5000 }),
    () => (turnsDuringBuild += Number(engine.indexes.heldCount > 0)),
  );
  expect(data).toEqual({ sortBy: { rows: [{ line: 'v=5001' }], groupCount: 400_000 } });
  expect(engine.version).toBe(2);
  expect(turnsDuringBuild).toBeGreaterThan(1);
});

test('a query that needs many indexes lets others run between all of them', async () => {
  const { url, engine } = await serveLargeTable(30_000);
  const totals = Array.from(
    { length: 40 },
    (_, at) => `t${at}: totals(column: "v", where: { column: "v", gt: ${at} }) { min }`,
  );
  let mostHeldAtATurn = 0;
  const { view } = await writingMeanwhile(
    run(url, `{ view { ${totals.join(' ')} } }`),
    () => (mostHeldAtATurn = Math.max(mostHeldAtATurn, engine.indexes.heldCount)),
  );
  expect(view.t39).toEqual({ min: 40 });
  expect(mostHeldAtATurn).toBeGreaterThan(70);
});

test('a mutation goes on to its end when its sender leaves', async () => {
  const { url, engine, table } = await serveLargeTable(400_000);
  const client = connect('SSE', url);
  const sent = subscribe(
    client,
    'mutation { sortBy(column: "v") { groupCount(by: ["v"]) } addRow(rowId: "last", columns: {}) { version } }',
  );
  while (engine.indexes.heldCount === 0) await new Promise(setImmediate);
  sent.stop();
  await expect.poll(() => table.row('last')).not.toBeNull();
});

test('a small write does not overtake a large one that was sent before it', async () => {
  const { url, table } = await serveLargeTable(1);
  const client = connect('WebSocket', url);
  const rows = Array.from({ length: 10_000 }, (_, rowId) => ({ rowId, columns: { v: 'old' } }));
  const writes = [
    subscribe(client, 'mutation ($rows: [RowInput!]!) { addRows(rows: $rows) { version } }', { rows }),
    subscribe(client, 'mutation { addRow(rowId: 0, columns: { v: "new" }) { version } }'),
  ];
  expect(await Promise.all(writes.map((write) => write.event(0)))).toEqual([{ version: 2 }, { version: 3 }]);
  expect(table.row('0')!.columns).toEqual({ v: 'new' });
});

test('bad JSON in a URL, and a subscription that skips its field, are the client’s mistakes', async () => {
  const { url, logs } = await startServer();
  for (const name of ['variables', 'extensions'])
    expect((await fetch(`${url}?query={getView}&${name}={a`)).status).toBe(400);
  const skipped = subscribe(connect('WebSocket', url), 'subscription { view @skip(if: true) { count } }');
  await expect.poll(() => skipped.errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
  expect(logs.filter(({ level }) => level === 'error')).toEqual([]);
});
