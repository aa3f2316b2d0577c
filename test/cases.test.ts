import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Database } from '../src/index.js';
import { run } from './support/graphql-clients.js';
import { startServer } from './support/start-server.js';

const cases = JSON.parse(readFileSync(new URL('cases/views.json', import.meta.url), 'utf8'));

const DOCUMENTS = {
  addRow: 'mutation ($a: ID!, $b: JSONObject!) { addRow(rowId: $a, columns: $b) { version } }',
  sortBy: 'mutation ($a: String!, $b: Boolean!) { sortBy(column: $a, ascending: $b) { count } }',
  filterWhere: 'mutation ($a: String!, $b: JSON) { filterWhere(column: $a, value: $b) { count } }',
  clearFilters: 'mutation { clearFilters { count } }',
  getView: '{ getView }',
};

const ways = {
  'the library': async () => {
    const database = new Database();
    return async (operation, ...args) => database[operation](...args);
  },
  GraphQL: async () => {
    const { url } = await startServer();
    return async (operation, a?, b?) => (await run(url, DOCUMENTS[operation], { a, b }))[operation];
  },
};

describe.each(Object.keys(ways))('through %s', (way) => {
  test.for<any>(cases)('$name', async ({ steps }) => {
    const call = await ways[way]();
    for (const [operation, ...args] of steps) {
      if (operation === 'getView') expect(await call(operation)).toEqual(args[0]);
      else await call(operation, ...args);
    }
  });
});
