import perspective from '@perspective-dev/client';

const SCHEMA = {
  id: 'integer',
  time: 'float',
  delay: 'integer',
  distance: 'integer',
  origin: 'string',
  destination: 'string',
};

export async function load(flights) {
  const table = await perspective.table(SCHEMA, { index: 'id' });
  // Perspective parses one list for each column faster than one object for each row.
  const upsertMany = (batch) =>
    table.update(Object.fromEntries(Object.keys(SCHEMA).map((name) => [name, batch.map((flight) => flight[name])])));
  await upsertMany(flights);
  await table.size();
  return {
    upsert: (flight) => table.update([flight]),
    upsertMany,
    async openView({ column, descending, origin, offset }) {
      const view = await table.view({
        sort: [[column, descending ? 'desc' : 'asc']],
        filter: origin ? [['origin', '==', origin]] : [],
      });
      return { read: () => view.to_json({ start_row: offset, end_row: offset + 100 }), close: () => view.delete() };
    },
  };
}
