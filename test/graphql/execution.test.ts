import { execute, getIntrospectionQuery, isObjectType, parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import { Reading } from '../../src/engine/read/reading.js';
import { Budget } from '../../src/graphql/execution/budget.js';
import { standardise } from '../../src/graphql/execution/own-resolver.js';
import { maskError } from '../../src/graphql/mask-error.js';
import { buildSchema } from '../../src/graphql/schema.js';
import { Scope } from '../../src/graphql/scope.js';
import { formatError } from '../../src/graphql/serialise.js';
import { Database } from '../../src/index.js';
import { FULL_RIGHTS } from '../../src/service/rights.js';
import { ask, connect } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';
import { CELLS, COLUMNS, definitionOf, generateRequest, randomFrom } from './generate-request.js';

const schema = buildSchema();
const SEEDS = Number(process.env.SEEDS ?? 150);

/** The table `long` is past the length at which a list is read from a snapshot, with pauses. */
function seededDatabase() {
  const { pick, some } = randomFrom(0);
  const rowsOf = (count) =>
    Array.from({ length: count }, (_, rowId) => ({
      rowId: `${rowId}`,
      columns: { n: rowId % 7, ...Object.fromEntries(some(3, () => [pick(COLUMNS.slice(1)), pick(CELLS)])) },
    }));
  const database = new Database();
  database.define([definitionOf('default')]);
  database.table().addRows(rowsOf(6));
  database.table('long').addRows(rowsOf(2100));
  return database;
}

/** What graphql-js's own executor makes of a request, with the same resolvers. */
async function reference({ service }, { query, variables }: any) {
  const document = parse(query);
  expect(validate(schema, document), query).toEqual([]);
  const reading = new Reading(service.engine);
  const budget = new Budget(service.limits, { resize() {} } as any, 'maxAnswerRows');
  const scope = new Scope({ caller: { service, rights: FULL_RIGHTS } } as any, reading, budget);
  const { data, errors } = await execute({ schema, document, variableValues: variables, rootValue: scope });
  scope.release();
  reading.release();
  const masked = errors?.map((error) => formatError(maskError(error, (bug) => expect.unreachable(String(bug)))));
  return JSON.parse(JSON.stringify({ errors: masked, data }));
}

/** Bad variables are refused in our own, shorter words. Where resolvers wait, errors come in any order. */
function comparable({ data, errors }: any, showsErrors) {
  if (data === undefined) return `refused: ${errors[0].extensions.code} at ${JSON.stringify(errors[0].locations)}`;
  return JSON.stringify({ data, errors: showsErrors && !(errors?.length > 20) ? errors : errors !== undefined });
}

async function overSocket(client, request) {
  const results = client.iterate(request);
  const { value } = await results.next().catch((errors) => ({ value: { errors } }));
  await results.return();
  return value;
}

const waitingResolvers = {
  onSchemaChange({ schema }) {
    for (const type of Object.values(schema.getTypeMap())) {
      if (!isObjectType(type) || type.name.startsWith('__')) continue;
      for (const field of Object.values(type.getFields())) {
        const { resolve } = field;
        if (resolve) field.resolve = async (...args) => resolve(...args);
      }
    }
  },
};

test.for([
  ['no plugins', []],
  ['a plugin that makes every resolver wait', [waitingResolvers]],
] as const)('generated operations give graphql-js’s results, with %s', async ([, plugins]) => {
  const { url, parts } = await startServer({ database: seededDatabase(), plugins });
  const twin = (await startServer({ database: seededDatabase() })).parts;
  const client = connect('WebSocket', url, { lazy: false });
  const isPlain = plugins.length === 0;
  const seen = { data: 0, partial: 0, failed: 0, refused: 0, long: 0 };

  for (let seed = 0; seed < SEEDS; seed++) {
    const random = randomFrom(seed);
    const kind = random.pick(['query', 'query', 'query', 'mutation', 'subscription']);
    const tables = kind === 'mutation' ? ['default', 'new'] : ['default', 'default', 'long', 'new'];
    const isLong = kind === 'query' && seed % 25 === 0;
    const request = isLong
      ? { query: '{ view(table: "long") { rows(limit: 5000) { rowId columns } count } }', variables: {} }
      : generateRequest(random, kind, { tables, omit: ['viewChanged', 'throttleMs'] });
    const asQuery = { ...request, query: request.query.replace(/^subscription/, 'query') };
    // With no plugins, the first goes through Yoga and the second takes the shortcut.
    for (const transport of [random.pick(['HTTP', 'WebSocket']), random.pick(['HTTP', 'WebSocket'])]) {
      const expected = await reference(twin, asQuery);
      const isHttp = transport === 'HTTP' && kind !== 'subscription';
      const actual = isHttp ? await ask(url, request.query, request.variables) : await overSocket(client, request);
      const context = `seed ${seed}: ${JSON.stringify(request)}`;
      if (kind === 'subscription' && !actual.data) expect(expected.data ?? null, context).toBeNull();
      else if (kind === 'subscription')
        expect(JSON.stringify(actual.data), context).toBe(JSON.stringify(expected.data));
      else expect(comparable(actual, isPlain), context).toBe(comparable(expected, isPlain));
      const { data, errors } = expected;
      seen[data === undefined ? 'refused' : data === null ? 'failed' : errors ? 'partial' : 'data']++;
      seen.long += Number(JSON.stringify(expected).length > 10_000);
    }
  }
  expect(Object.entries(seen).filter(([, count]) => count === 0)).toEqual([]);
  expect(seen.data).toBeGreaterThan(SEEDS / 2);
  await expect.poll(() => parts.service.requests.usedBytes + parts.service.answers.usedBytes).toBeLessThan(2000);
});

test('introspection gives graphql-js’s result', async () => {
  const { url, parts } = await startServer();
  const query = getIntrospectionQuery({ inputValueDeprecation: true, specifiedByUrl: true });
  expect(await ask(url, query)).toEqual(await reference(parts, { query }));
});

test('variables too long for one step are checked as graphql-js checks them', async () => {
  const { url } = await startServer();
  const twin = (await startServer()).parts;
  const query = `mutation ($writes: [Write!]!) {
    transact(writes: $writes) { version }
    clearFilters { rows(offset: 19990) { rowId columns } }
  }`;
  const writes: any[] = Array.from({ length: 20_000 }, (_, rowId) => ({ rowId, columns: { rowId } }));
  writes.push({
    rowId: 19_999,
    unset: 'rowId',
    if: { column: 'rowId', in: Array.from({ length: 70_000 }, (_, n) => n) },
  });
  expect(await ask(url, query, { writes })).toEqual(await reference(twin, { query, variables: { writes } }));

  writes.push({ rowId: 1, if: { or: [{}, { hasValue: 1 }] } });
  const [[actual], [expected]] = [
    await ask(url, query, { writes }),
    await reference(twin, { query, variables: { writes } }),
  ].map(({ errors }) => errors);
  expect(actual).toEqual(expected);
  expect(actual.message).toContain('"writes[20001].if.or[1].hasValue"');
});

test('rows whose fields read beyond them are made with no pause, within maxEventRows', async () => {
  const versionOfRow = {
    onSchemaChange({ schema }) {
      const { line } = schema.getType('Row').getFields();
      line.resolve = (_row, _args, scope) => `${scope.reading.engine.version}`;
      standardise(line);
    },
  };
  const database = seededDatabase();
  const { url } = await startServer({ database, plugins: [versionOfRow], limits: { maxEventRows: 4200 } });
  const rows = 'rows(limit: 2100) { line }';
  let turn = 0;
  let writer = setImmediate(function write() {
    database.addRow('changing', { turn: turn++ });
    writer = setImmediate(write);
  });
  const { data } = await ask(url, `{ view(table: "long") { version a: ${rows} b: ${rows} } }`);
  clearImmediate(writer);
  expect(new Set([...data.view.a, ...data.view.b].map(({ line }) => line))).toEqual(new Set([`${data.view.version}`]));
  const { errors } = await ask(url, `{ view(table: "long") { a: ${rows} b: ${rows} c: ${rows} } }`);
  expect(errors).toMatchObject([{ extensions: { limit: 'maxEventRows' } }]);
});
