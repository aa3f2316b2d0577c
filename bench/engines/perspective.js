import perspective from '@perspective-dev/client';

const SCHEMA = {
  id: 'integer',
  time: 'float',
  delay: 'integer',
  distance: 'integer',
  origin: 'string',
  destination: 'string',
};

/** One list for each column, which is less for Perspective to parse than one object for each row. */
export function prepare(flights) {
  return Object.fromEntries(Object.keys(SCHEMA).map((name) => [name, flights.map((flight) => flight[name])]));
}

export async function load(columns) {
  const table = await perspective.table(SCHEMA, { index: 'id' });
  await table.update(columns);
  await table.size();
  return {
    table,
    upsert: (flight) => table.update([flight]),
    upsertMany: (batch) => table.update(prepare(batch)),
    async openView({ column, descending, origin, offset }) {
      const view = await table.view({
        sort: [[column, descending ? 'desc' : 'asc']],
        filter: origin ? [['origin', '==', origin]] : [],
      });
      return { read: () => view.to_json({ start_row: offset, end_row: offset + 100 }), close: () => view.delete() };
    },
  };
}
