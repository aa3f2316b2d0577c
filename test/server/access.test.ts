import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { createServer } from '../../src/server/index.js';
import { ask, connect, run, subscribe, transports } from '../support/graphql-clients.js';
import { graphqlRequest, openRequest, openSocket, send } from '../support/raw-http.js';
import { startServer } from '../support/start-server.js';

const WRITE = 'mutation { addRow(rowId: "a", columns: { v: 1 }) { version } }';
const WATCH = 'subscription { view { count } }';
const bearer = (token) => ({ authorization: `Bearer ${token}` });

/** Tries every way to the data with some headers. Gives the HTTP status of each, or the socket's outcome. */
async function tryEveryDoor({ url, origin }, headers) {
  const statusOf = async (target, options) => (await openRequest(target, options)).statusCode;
  return {
    query: await statusOf(`${url}?query={getView}`, { headers }),
    mutation: await statusOf(url, graphqlRequest(WRITE, headers)),
    sse: await statusOf(url, graphqlRequest(WATCH, { ...headers, accept: 'text/event-stream' })),
    import: await statusOf(`${origin}/tables/t/import`, {
      headers: { ...headers, 'content-type': 'text/plain' },
      body: 'a,b\n1,2\n',
    }),
    export: await statusOf(`${origin}/tables/t/export?format=json`, { headers }),
    metrics: await statusOf(`${origin}/metrics`, { headers }),
    socket: await openSocket(url, { headers }).outcome,
  };
}

const everyDoor = (status, socket = status) => ({
  query: status,
  mutation: status,
  sse: status,
  import: status,
  export: status,
  metrics: status,
  socket,
});
const OPEN = everyDoor(200, 'ack');

describe('other sites', () => {
  test.for([
    { origin: 'https://elsewhere.example' },
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { 'sec-fetch-site': 'cross-site' },
    { host: 'rebound.example', origin: 'http://rebound.example' },
    { host: '127.0.0.1.rebound.example' },
  ])('%o can neither read nor write', async (headers) => {
    const server = await startServer();
    expect(await tryEveryDoor(server, headers)).toEqual(everyDoor(403));
    expect(server.engine.version).toBe(0);
  });

  test('programs and the server’s own pages get in, with no CORS headers', async () => {
    const server = await startServer();
    expect(await tryEveryDoor(server, {})).toEqual(OPEN);
    expect(await tryEveryDoor(server, { origin: server.origin, 'sec-fetch-site': 'same-origin' })).toEqual(OPEN);
    expect(await tryEveryDoor(server, { host: 'localhost:9', origin: 'http://localhost:9' })).toEqual(OPEN);
    expect((await send(server.url, graphqlRequest(WRITE))).headers).not.toHaveProperty('access-control-allow-origin');
  });

  test('an allowed origin and an allowed host get in, and no others', async () => {
    const server = await startServer({ allowOrigins: ['https://Dash.example/'], allowHosts: ['rowcast.example'] });
    expect(await tryEveryDoor(server, { origin: 'https://dash.example', host: 'rowcast.example:443' })).toEqual(OPEN);
    expect(await tryEveryDoor(server, { origin: 'http://dash.example' })).toEqual(everyDoor(403));

    const preflight = (origin) =>
      send(server.url, { method: 'OPTIONS', headers: { origin, 'access-control-request-headers': 'authorization' } });
    expect(await preflight('https://dash.example')).toMatchObject({
      status: 204,
      headers: {
        'access-control-allow-origin': 'https://dash.example',
        'access-control-allow-headers': 'authorization',
      },
    });
    expect((await preflight('https://elsewhere.example')).headers).not.toHaveProperty('access-control-allow-origin');
  });

  test.for([
    'application/x-www-form-urlencoded',
    'text/plain',
    'multipart/form-data; boundary=x',
    'text/plain; application/json',
  ])('a post of %s runs no mutation', async (type) => {
    const { url, engine } = await startServer();
    const answer = await send(url, { headers: { 'content-type': type }, body: `query=${encodeURIComponent(WRITE)}` });
    expect([answer.status, engine.version]).toEqual([415, 0]);
  });

  test('a GET runs no mutation, even one that is already parsed', async () => {
    const { url, engine } = await startServer();
    await run(url, WRITE);
    const answer = await send(`${url}?query=${encodeURIComponent(WRITE)}`);
    expect([answer.status, engine.version]).toEqual([405, 1]);
  });
});

describe('tokens', () => {
  const TOKENS = { token: 'write-secret', readToken: 'read-secret' };

  test.for([{}, bearer('wrong'), bearer('write-secre'), { authorization: 'write-secret' }])(
    '%o is unauthenticated',
    async (headers) => {
      const server = await startServer(TOKENS);
      expect(await tryEveryDoor(server, headers)).toEqual(everyDoor(401, '4403 UNAUTHENTICATED'));
      expect(await send(server.url, graphqlRequest(WRITE, headers))).toMatchObject({
        code: 'UNAUTHENTICATED',
        headers: { 'www-authenticate': 'Bearer' },
      });
    },
  );

  test('the write token opens every door, probes need none, and no token is logged', async () => {
    const server = await startServer(TOKENS);
    expect(await tryEveryDoor(server, bearer(TOKENS.token))).toEqual(OPEN);
    expect((await send(`${server.origin}/readyz`, { headers: { host: 'balancer.example' } })).status).toBe(200);
    expect(server.logs.length).toBeGreaterThan(0);
    expect(JSON.stringify(server.logs)).not.toContain('secret');
  });

  test('the read token reads, with its own where and orderBy, and writes nothing', async () => {
    const server = await startServer(TOKENS);
    const { url, engine } = server;
    const reader = bearer(TOKENS.readToken);
    await run(url, WRITE, {}, bearer(TOKENS.token));
    expect(
      await run(
        url,
        '{ canWrite view(where: { column: "v", eq: 1 }, orderBy: [{ column: "v" }]) { count } }',
        {},
        reader,
      ),
    ).toEqual({ canWrite: false, view: { count: 1 } });
    expect(await tryEveryDoor(server, reader)).toMatchObject({
      query: 200,
      sse: 200,
      export: 200,
      import: 403,
      socket: 'ack',
    });

    const socket = connect('WebSocket', url, { token: TOKENS.readToken });
    for (const field of [
      'addRow(rowId: 1, columns: {})',
      'addRows(rows: [])',
      'updateRow(rowId: "a", set: {})',
      'deleteRow(rowId: "a")',
      'transact(writes: [{ rowId: "a", delete: true }])',
      'transact(writes: [])',
      'sortBy(column: "v")',
      'filterWhere(column: "v", value: 1)',
      'clearFilters',
      'setFilter(id: 1)',
      'setOrder(keys: [])',
      'dropView(view: "default")',
      'dropTable(table: "default")',
    ]) {
      const query = `mutation { ${field} { version } }`;
      const answers = [await ask(url, query, {}, reader), (await socket.iterate({ query }).next()).value];
      expect(
        answers.map(({ errors }) => errors?.[0].extensions.code),
        field,
      ).toEqual(['FORBIDDEN', 'FORBIDDEN']);
    }
    expect(engine.version).toBe(1);
  });

  test.for([
    [{ token: '' }, 'printable'],
    [{ token: 'same', readToken: 'same' }, 'are the same'],
    [{ token: 't', authorize: () => null }, 'cannot go with'],
    [{ allowOrigins: ['dash.example'] }, 'is not an origin'],
    [{ tokn: 't' }, 'has no field "tokn"'],
    [{ limits: { maxTables: 0 } }, 'at least 1'],
  ])('the options %o are refused', async ([options, message]) => {
    await expect(createServer(options as any)).rejects.toThrow(message as string);
  });
});

describe('inside an application', () => {
  const rightsTo = (read, write) => ({
    canRead: (table) => read.includes(table),
    canWrite: (table) => write.includes(table),
  });
  const USERS = { 'Bearer owner': rightsTo(['mine'], ['mine', 'inbox']), 'Bearer guest': rightsTo(['public'], []) };

  async function mount(options) {
    const database = new Database();
    for (const name of ['mine', 'public', 'inbox']) database.table(name).addRow('a', { v: 1 });
    const rowcast = await createServer({ database, basePath: '/data', ...options });
    const application = createHttpServer((request, response) =>
      request.url!.startsWith('/data') ? rowcast.handleRequest(request, response) : response.end('the application'),
    );
    await once(application.on('upgrade', rowcast.handleUpgrade).listen(0, '127.0.0.1'), 'listening');
    onTestFinished(async () => {
      await rowcast.close();
      application.close().closeAllConnections();
    });
    const origin = `http://127.0.0.1:${(application.address() as any).port}`;
    return { url: `${origin}/data/graphql`, origin, database, rowcast };
  }

  test('rights are decided per table', async () => {
    const { url, origin, database } = await mount({ authorize: async ({ authorization }) => USERS[authorization] });
    const codeOf = async (query) => (await ask(url, query, {}, bearer('owner'))).errors?.[0].extensions.code;
    expect(await (await fetch(origin)).text()).toBe('the application');
    expect(await run(url, '{ tables { name } }', {}, bearer('owner'))).toEqual({ tables: [{ name: 'mine' }] });
    expect((await send(url, graphqlRequest('{ getView }', bearer('stranger')))).status).toBe(401);
    for (const query of [
      '{ getView(table: "public") }',
      '{ view(table: "public") { count } }',
      '{ row(table: "public", rowId: "a") { line } }',
      'mutation { sortBy(table: "inbox", column: "v") { count } }',
      'mutation { updateRow(table: "inbox", rowId: "a", set: {}, if: { column: "v", eq: 1 }) { version } }',
      'mutation { transact(writes: [{ table: "mine", rowId: "a", delete: true }, { table: "public", rowId: "a", delete: true }]) { version } }',
    ]) {
      expect(await codeOf(query), query).toBe('FORBIDDEN');
    }
    expect(database.version).toBe(3);
    expect(await codeOf('mutation { addRow(table: "inbox", rowId: "b", columns: {}) { version } }')).toBeUndefined();
  });

  test('a right that is answered by a promise admits nobody', async () => {
    const { url } = await mount({ authorize: () => ({ canRead: async () => false, canWrite: async () => false }) });
    expect((await ask(url, '{ getView }')).errors[0].extensions.code).toBe('FORBIDDEN');
  });

  describe.each(Object.keys(transports))('over %s', (transport) => {
    test('a feed that is running admits no one without the right to it', async () => {
      const { url, rowcast } = await mount({ authorize: ({ authorization }) => USERS[authorization] });
      const query = 'subscription { view(table: "mine") { count } }';
      const owner = subscribe(connect(transport, url, { token: 'owner' }), query);
      await owner.event(0);
      const guest = subscribe(connect(transport, url, { token: 'guest' }), query);
      await expect.poll(() => guest.errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
      await rowcast.transact([{ table: 'mine', rowId: 'b', columns: {} }]);
      expect([await owner.event(1), guest.events]).toEqual([{ count: 2 }, []]);
    });

    test('a plugin can tailor each client’s events, and no other client sees them', async () => {
      const nameForUser = {
        onSubscribe: ({ args: { contextValue } }) => ({
          onSubscribeResult: () => ({
            onNext({ result }) {
              result.data.view.name += ` for ${contextValue.connectionParams?.authorization ?? contextValue.req.headers.authorization}`;
            },
          }),
        }),
      };
      const { url } = await mount({ plugins: [nameForUser] });
      const clients = ['a', 'b'].map((token) =>
        subscribe(connect(transport, url, { token }), 'subscription { view { name } }'),
      );
      expect(await Promise.all(clients.map((client) => client.event(0)))).toEqual([
        { name: 'default for Bearer a' },
        { name: 'default for Bearer b' },
      ]);
    });
  });

  test('a bug is logged, and the client sees neither its message nor a stack', async () => {
    const failing = {
      onSchemaChange: ({ schema }) =>
        void (schema.getQueryType().getFields().getView.resolve = () => JSON.parse('inner detail')),
    };
    const { url, logs } = await startServer({ plugins: [failing] });
    const overSocket = await connect('WebSocket', url).iterate({ query: '{ getView }' }).next();
    const expected = {
      data: null,
      errors: [
        {
          message: 'Unexpected error.',
          locations: [{ line: 1, column: 3 }],
          path: ['getView'],
          extensions: { code: 'INTERNAL_SERVER_ERROR' },
        },
      ],
    };
    expect([await ask(url, '{ getView }'), overSocket.value]).toEqual([expected, expected]);
    expect(logs.filter(({ level }) => level === 'error').map(({ err }) => err.name)).toEqual([
      'SyntaxError',
      'SyntaxError',
    ]);
  });
});
