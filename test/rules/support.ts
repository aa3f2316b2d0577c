import { Database } from '../../src/index.js';
import { outcomeOf } from '../support/replicas.js';

export { outcomeOf };

/** A database with these definitions, and then these rows: `{ table: { rowId: columns } }`. */
export function databaseWith(definitions, tables = {}) {
  const database = new Database();
  database.define(definitions);
  database.transact(
    Object.entries<any>(tables).flatMap(([table, rows]) =>
      Object.entries<any>(rows).map(([rowId, columns]) => ({ table, rowId, columns })),
    ),
  );
  return database;
}

/** One column's cells by row id. A missing one is undefined. */
export function cellsOf(database, table, column) {
  const rows = database.table(table).view().rows({ limit: Infinity });
  return Object.fromEntries(rows.map(({ rowId, columns }) => [rowId, columns[column]]));
}

/** The list grows with each event after the first. */
export function eventsOf(view) {
  const events: any[] = [];
  view.onChange((change) => events.push(change));
  events.length = 0;
  return events;
}

export const computed = (expressions) =>
  Object.entries(expressions).map(([name, expression]) => ({ name, expression }));
