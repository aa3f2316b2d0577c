import { Database } from '../../dist/index.js';
import { asRows } from '../lib/flights.js';

export const prepare = asRows;

export function load(rows) {
  const table = new Database().table('flights');
  table.addRows(rows);
  return {
    upsert: (flight) => table.addRow(String(flight.id), flight),
    upsertMany: (batch) => table.addRows(asRows(batch)),
    openView({ column, descending, origin, offset }) {
      const view = table.view('bench').sortBy(column, !descending);
      if (origin) view.filterWhere('origin', origin);
      return { read: () => view.rows({ offset, limit: 100 }).map((row) => row.columns), close: () => view.drop() };
    },
  };
}
