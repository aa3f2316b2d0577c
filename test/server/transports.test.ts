import { once } from 'node:events';
import { connect as connectSocket } from 'node:net';
import { GraphQLError, extendSchema, parse } from 'graphql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { addRows, ask, connect, post, run, subscribe } from '../support/graphql-clients.js';
import { graphqlRequest, openSocket, send } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

const WRITE = 'mutation { addRow(rowId: "a", columns: { v: 1 }) { version } }';
const ADD_ROWS = 'mutation ($rows: [RowInput!]!) { addRows(rows: $rows) { version } }';
const URQL_ACCEPT =
  'application/graphql-response+json, application/graphql+json, application/json, text/event-stream, multipart/mixed';
const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));

function databaseOf(rowCount, columnsOf: any = (v) => ({ v })) {
  const database = new Database();
  database.table().addRows(times(rowCount, (at) => ({ rowId: `${at}`, columns: columnsOf(at) })));
  return database;
}

/** The first result of an operation, or its errors. */
async function firstResult(transport, url, request, options?) {
  if (transport === 'HTTP') return ask(url, request.query, request.variables);
  const results = connect(transport, url, options).iterate(request);
  const { value } = await results.next().catch((errors) => ({ value: { errors: [errors].flat() } }));
  await results.return();
  return value;
}

describe.each(['HTTP', 'SSE', 'WebSocket'])('over %s', (transport) => {
  test('any name works as a column, a key in a cell, and an alias', async () => {
    const { url } = await startServer();
    const names = ['then', 'toJSON', '__proto__', 'constructor', 'length'];
    const objectOf = (valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(name)]));
    const columns = objectOf(() => objectOf(() => 1));
    await addRows(url, [{ rowId: 1, columns }]);
    const fields = names.map((name) => `${name}: value(column: "${name}")`).join(' ');
    for (const kind of transport === 'HTTP' ? ['query'] : ['query', 'subscription']) {
      const query = `${kind} { then: view { then: rows { ${fields} columns } } }`;
      const { data } = await firstResult(transport, url, { query });
      expect(
        Object.entries(data.then.then[0]).map(([key, value]) => [key, Object.entries(value as any).length]),
      ).toEqual([...names, 'columns'].map((name) => [name, names.length]));
    }
  });

  const refusal = () => new GraphQLError('Not today.', { extensions: { code: 'FORBIDDEN' } });
  const refuse = () => {
    throw refusal();
  };
  test.for<[string, any]>([
    ['onRequest', ({ endResponse }) => endResponse(Response.json({ errors: [refusal()] }))],
    ['onRequestParse', refuse],
    ['onParams', refuse],
    ['onParams', ({ setResult }) => setResult({ errors: [refusal()] })],
    ['onValidate', ({ setResult }) => setResult([refusal()])],
    ['onContextBuilding', refuse],
    ['onExecute', ({ setResultAndStopExecution }) => setResultAndStopExecution({ errors: [refusal()] })],
  ])('a plugin’s %s can refuse a mutation (%#)', async ([hook, guard]) => {
    const { url, engine } = await startServer({ plugins: [{ [hook]: guard }] });
    // A response that a plugin makes by itself is no stream, so it is read as plain HTTP.
    const reader = transport === 'SSE' && hook === 'onRequest' ? 'HTTP' : transport;
    for (let round = 0; round < 2; round++) {
      const { errors } = await firstResult(reader, url, { query: WRITE });
      expect(errors).toMatchObject([{ message: 'Not today.', extensions: { code: 'FORBIDDEN' } }]);
    }
    expect(engine.version).toBe(0);
  });

  test('a plugin can add fields and unions, wrap resolvers, and rewrite parameters', async () => {
    let isExtended = false;
    const plugin = {
      onParams: ({ params, setParams }) => setParams({ ...params, query: params.query.replace('WHO', 'who') }),
      onContextBuilding: ({ extendContext }) => extendContext({ user: 'Ada' }),
      onSchemaChange({ schema, replaceSchema }) {
        if (isExtended) return;
        isExtended = true;
        const extended: any = extendSchema(
          schema,
          parse('union Who = User | Table type User { name: String } extend type Query { who: Who }'),
        );
        extended.getQueryType().getFields().who.resolve = (_, _args, { user }) => ({ __typename: 'User', name: user });
        const { rows } = extended.getType('View').getFields();
        const { resolve } = rows;
        rows.resolve = (...args) => resolve(...args).filter(({ columns }) => columns.v !== 1);
        replaceSchema(extended);
      },
    };
    const { url } = await startServer({ database: databaseOf(3), plugins: [plugin] });
    const query = '{ WHO { ... on User { name } ... on Table { count } } view { rows { line } } }';
    expect(await firstResult(transport, url, { query })).toEqual({
      data: { who: { name: 'Ada' }, view: { rows: [{ line: 'v=0' }, { line: 'v=2' }] } },
    });
  });
});

test('over WebSocket, a plugin’s guard sees the client’s token and its body, and its status becomes a code', async () => {
  const guard = {
    async onRequest({ request, endResponse }) {
      const isAllowed =
        request.headers.get('authorization') === 'Bearer good' && (await request.json()).query === WRITE;
      if (!isAllowed) endResponse(new Response('No.', { status: 401 }));
    },
  };
  const { url } = await startServer({ plugins: [guard] });
  expect(await firstResult('WebSocket', url, { query: WRITE }, { token: 'bad' })).toMatchObject({
    errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
  });
  expect(await firstResult('WebSocket', url, { query: WRITE }, { token: 'good' })).toEqual({
    data: { addRow: { version: 1 } },
  });
});

test('a known document gets the same response as it does through Yoga', async () => {
  const [plain, withPlugin] = [await startServer(), await startServer({ plugins: [{}] })];
  const query = 'query Count($n: Int! = 1, $w: Filter) { view(where: $w) { rows(limit: $n) { rowId } } }';
  const deep = times(200, String).reduce((not) => ({ not }), {});
  await run(plain.url, query);
  for (const accept of [
    undefined,
    URQL_ACCEPT,
    'application/json, application/graphql-response+json',
    'application/graphql-response+json;charset=latin1, Application/*',
    'text/event-stream',
    'text/event-stream, application/json',
    'image/png',
  ]) {
    for (const more of [
      {},
      { variables: null, operationName: 'Count', extensions: {} },
      { variables: { n: -1 } },
      { variables: { n: 'one' } },
      { variables: { w: deep } },
      { variables: [] },
      { operationName: 'Other' },
      { extra: 1 },
    ]) {
      const headers = { 'content-type': 'application/json', ...(accept && { accept }) };
      const [actual, expected] = await Promise.all(
        [plain, withPlugin].map(async ({ url }) => {
          const answer = await send(url, { headers, body: JSON.stringify({ query, ...more }) });
          return [answer.status, answer.headers['content-type'], answer.body];
        }),
      );
      expect(actual, `${accept} ${Object.keys(more).join()}`).toEqual(expected);
    }
  }
});

test.for([URQL_ACCEPT, 'text/event-stream', 'multipart/mixed'])(
  'a large answer goes at its reader’s pace for Accept: %s',
  async (accept) => {
    const text = '.'.repeat(100_000);
    const { url, parts } = await startServer({ database: databaseOf(300, () => ({ text })) });
    for (let round = 0; round < 2; round++) {
      const response = await post(url, '{ getView }', {}, { accept });
      const [socket] = await new Promise<any[]>((resolve) => setTimeout(() => resolve(serverSockets(url)), 100));
      expect(socket.writableLength).toBeLessThan(2e6);
      expect(response.headers.get('content-type')).toContain(accept.split(',')[0]);
      const body = await response.text();
      expect(JSON.parse(body.slice(body.indexOf('{'), body.lastIndexOf('}') + 1)).data.getView).toHaveLength(300);
      await expect.poll(() => parts.service.answers.usedBytes).toBe(0);
    }
  },
);

/** This process's sockets that the server has accepted, the fullest first. */
function serverSockets(url) {
  return (process as any)
    ._getActiveHandles()
    .filter(({ localPort }) => localPort === Number(new URL(url).port))
    .toSorted((a, b) => b.writableLength - a.writableLength);
}

test.for([
  ['waits for its index', '{ view(orderBy: [{ column: "v", ascending: false }]) { rows(offset: 90000) { rowId } } }'],
  ['is a mutation', 'mutation { sortBy(column: "v", ascending: false) { rows(offset: 90000) { rowId } } }'],
  ['is a subscription', 'subscription { view(orderBy: [{ column: "v" }]) { rows(offset: 90000) { rowId } } }'],
])('after complete, nothing of an operation that %s lands on the next one with its id', async ([, query]) => {
  const { url, engine } = await startServer({ database: databaseOf(100_000) });
  const { sendMessage, messages, outcome } = openSocket(url);
  await outcome;
  sendMessage({ id: '1', type: 'subscribe', payload: { query } });
  sendMessage({ id: '1', type: 'complete' });
  sendMessage({ id: '1', type: 'subscribe', payload: { query: 'subscription { view(table: "other") { count } }' } });
  await expect.poll(() => [messages.length, engine.indexes.heldCount]).toEqual([2, 0]);
  await run(url, query.replace('subscription', 'query'));
  await addRows(url, [{ rowId: 1, columns: {} }], 'other');
  await expect
    .poll(() => messages.slice(1))
    .toEqual([0, 1].map((count) => ({ id: '1', type: 'next', payload: { data: { view: { count } } } })));
});

test('a large answer that is completed half-way goes to nobody, and other messages follow it whole', async () => {
  const { url } = await startServer({ database: databaseOf(300, () => ({ text: '.'.repeat(100_000) })) });
  const { socket, sendMessage, messages, outcome } = openSocket(url);
  await outcome;
  socket.pause();
  sendMessage({ id: '1', type: 'subscribe', payload: { query: '{ getView }' } });
  await expect.poll(() => serverSockets(url)[0].writableLength).toBeGreaterThan(0);
  const read = serverSockets(url)[0].bytesRead;
  sendMessage({ id: '1', type: 'complete' });
  sendMessage({ id: '1', type: 'subscribe', payload: { query: '{ canWrite }' } });
  await expect.poll(() => serverSockets(url)[0].bytesRead).toBeGreaterThan(read);
  socket.resume();
  await expect
    .poll(() => messages.filter(({ id }) => id === '1'))
    .toEqual([
      { id: '1', type: 'next', payload: { data: { canWrite: true } } },
      { id: '1', type: 'complete' },
    ]);
});

test.for([
  [['{"type":"subscribe"'], 4400],
  [['"{\\"type\\":\\"ping\\"}"'], 4400],
  [times(2, () => '{"id":"1","type":"subscribe","payload":{"query":"subscription { view { count } }"}}'), 4409],
  [['{"type":"connection_init"}'], 4429],
] as any[])('the messages %j close a socket with %i', async ([texts, code]) => {
  const { url, parts } = await startServer();
  const { socket, outcome, closed } = openSocket(url);
  await outcome;
  for (const text of texts) socket.send(text);
  expect(await closed).toMatch(new RegExp(`^${code} `));
  await expect.poll(() => parts.service.requests.usedBytes + parts.service.answers.usedBytes).toBe(0);
});

test('writes on one connection are made in order, whether they are large, new or known', async () => {
  const { url, engine } = await startServer();
  const rowsOf = (count) => times(count, (rowId) => ({ rowId, columns: { count } }));
  await run(url, ADD_ROWS, { rows: [] });
  const payloadsOf = (space) => [
    { query: ADD_ROWS, variables: { rows: rowsOf(40_000) } },
    { query: ADD_ROWS, variables: { rows: rowsOf(1) } },
    { query: ADD_ROWS + space, variables: { rows: rowsOf(2) } },
    { query: ADD_ROWS, variables: { rows: rowsOf(3) } },
  ];
  const client = connect('WebSocket', url);
  const answers = payloadsOf(' ').map(({ query, variables }) => subscribe(client, query, variables).event(0));
  expect((await Promise.all(answers)).map(({ version }) => version)).toEqual([2, 3, 4, 5]);

  const socket = connectSocket(Number(new URL(url).port), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let text = '';
  socket.on('data', (chunk: Buffer) => (text += chunk.toString()));
  for (const body of payloadsOf('  ').map((payload) => JSON.stringify(payload))) {
    const head = `POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: ${body.length}`;
    socket.write(`${head}\r\n\r\n${body}`);
  }
  await expect.poll(() => [...text.matchAll(/"version":(\d+)/g)].map(([, version]) => +version)).toEqual([6, 7, 8, 9]);
  expect(engine.row('default', '0')!.columns).toEqual({ count: 3 });
});

test('a URL that ends in /health, and a media type in any case, make no difference', async () => {
  const { url } = await startServer({ plugins: [{}] });
  expect(await run(`${url}?from=/health`, WRITE)).toEqual({ addRow: { version: 1 } });
  expect(await run(url, WRITE, {}, { 'content-type': 'Application/JSON ; Charset=UTF-8' })).toEqual({
    addRow: { version: 2 },
  });
  const plain = await send(url, { body: '{ canWrite }', headers: { 'content-type': 'APPLICATION/GRAPHQL' } });
  expect(plain.body).toBe('{"data":{"canWrite":true}}');
});

describe.each(['SSE', 'WebSocket'])('over %s', (transport) => {
  test('a subscription’s field may depend on a variable', async () => {
    const { url } = await startServer();
    const query =
      'subscription ($x: Boolean!, $y: Boolean!) { view @include(if: $x) { count } b: view @include(if: $y) { name } }';
    const resultOf = (x, y) => firstResult(transport, url, { query, variables: { x, y } });
    expect(await resultOf(true, false)).toEqual({ data: { view: { count: 0 } } });
    expect(await resultOf(false, true)).toEqual({ data: { b: { name: 'default' } } });
    expect((await resultOf(false, false)).errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
    expect((await resultOf(true, true)).errors).toMatchObject([{ extensions: { code: 'GRAPHQL_VALIDATION_FAILED' } }]);
    expect(
      (await firstResult(transport, url, { query: 'subscription { view { count } b: view { name } }' })).errors,
    ).toMatchObject([{ extensions: { code: 'GRAPHQL_VALIDATION_FAILED' } }]);
  });
});

test.for(['query', 'subscription'])(
  'over SSE, a bad variable of a %s is reported in an accepted stream',
  async (kind) => {
    const { url } = await startServer();
    const query = `${kind} ($table: String!) { view(table: $table) { count } }`;
    for (let round = 0; round < 2; round++) {
      const { status, body } = await send(url, graphqlRequest(query, { accept: 'text/event-stream' }));
      expect([status, body]).toEqual([
        200,
        expect.stringMatching(/event: next\n.*BAD_USER_INPUT.*\n\nevent: complete/),
      ]);
      expect((await send(url, graphqlRequest(query))).status).toBe(400);
    }
  },
);
