import { run } from '../support/graphql-clients.js';
import { startServer } from '../support/start-server.js';

export const SALES = [
  { region: 'West', city: 'Reno', item: 'nut', qty: 1, price: 0.1, year: 2020 },
  { region: 'East', city: 'Troy', item: 'bolt', qty: 2, price: 1200, year: 2021 },
  { region: 'West', city: 'Reno', item: 'café mug', qty: 3, price: 0.25, year: 2021 },
  { region: 'West', item: 'nut', qty: 4, price: 5, year: 2022 },
  { region: null, city: 'Nome', item: 'pin', qty: 5, year: 2022 },
];

export function queryOf(parameters) {
  const pairs = Object.entries<any>(parameters).flatMap(([name, value]) =>
    ['by', 'total', 'column'].includes(name)
      ? value.map((item) => [name, item])
      : [[name, typeof value === 'string' ? value : JSON.stringify(value)]],
  );
  return new URLSearchParams(pairs).toString();
}

/** A server whose table `sales` has these rows, with ids from 1. */
export async function salesServer(rows: any[] = SALES, definition = {}, options = {}) {
  const started = await startServer(options);
  started.engine.apply({ type: 'putRows', table: 'sales', rowIds: null, rows });
  started.engine.apply(started.parts.service.commands.define([{ table: 'sales', ...definition }]));
  const urlOf = (route, parameters = {}) => `${started.origin}/tables/sales/${route}?${queryOf(parameters)}`;
  return {
    ...started,
    urlOf,
    textOf: async (route, parameters?) => (await fetch(urlOf(route, parameters))).text(),
    ask: (query, variables?) => run(started.url, query, variables),
  };
}
