// Peers for the cost of a request. Each serves Rowcast's schema from Rowcast's own library, so only the GraphQL layer differs.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import Fastify from 'fastify';
import { valueFromASTUntyped } from 'graphql';
import mercurius from 'mercurius';

const anyJson = { serialize: (value) => value, parseValue: (value) => value, parseLiteral: valueFromASTUntyped };

export async function startMercurius(database) {
  const application = Fastify({ bodyLimit: 64 * 2 ** 20 });
  await application.register(mercurius, {
    schema: readFileSync(new URL('../../schema.graphql', import.meta.url), 'utf8'),
    jit: 1,
    subscription: { fullWsTransport: true },
    resolvers: {
      JSON: anyJson,
      JSONObject: anyJson,
      Query: { view: (_, { table, view }) => database.table(table).view(view) },
      View: { rows: (view, window) => view.rows(window) },
      Mutation: {
        addRow: (_, { table, rowId, columns }) => (database.table(table).addRow(rowId, columns), database),
        addRows: (_, { table, rows }) => (database.table(table).addRows(rows), database),
      },
    },
  });
  return `${await application.listen({ port: 0, host: '127.0.0.1' })}/graphql`;
}

/** No GraphQL at all: it tells the requests apart by their variables. */
export async function startBare(database) {
  const table = database.table();
  const answer = ({ rowId, columns, rows, offset }) => {
    if (offset !== undefined) return { view: { rows: table.view().rows({ offset, limit: 100 }) } };
    if (rows) return (table.addRows(rows), { addRows: { version: database.version } });
    return (table.addRow(rowId, columns), { addRow: { version: database.version } });
  };
  const server = createServer((request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      const data = answer(JSON.parse(Buffer.concat(chunks).toString()).variables);
      response.setHeader('content-type', 'application/json').end(JSON.stringify({ data }));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}/graphql`;
}
