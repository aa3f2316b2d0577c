import { BTreeIndex, createCollection, createLiveQueryCollection, eq } from '@tanstack/db';

/** Rows come in through a sync source, as from a server, which skips the cost of optimistic writes. */
export async function load(flights) {
  let source;
  const collection = createCollection({
    getKey: (flight) => flight.id,
    startSync: true,
    autoIndex: 'eager',
    defaultIndexType: BTreeIndex,
    defaultStringCollation: { stringSort: 'lexical' },
    sync: { rowUpdateMode: 'full', sync: (given) => void (source = given) },
  });
  const write = (type, batch) => {
    source.begin();
    for (const value of batch) source.write({ type, value });
    source.commit();
  };
  write('insert', flights);
  source.markReady();
  await collection.preload();

  return {
    collection,
    upsert: (flight) => write('update', [flight]),
    upsertMany: (batch) => write('update', batch),
    async openView({ column, descending, origin, offset }) {
      const view = createLiveQueryCollection((query) => {
        const all = query.from({ flight: collection });
        return (origin ? all.where(({ flight }) => eq(flight.origin, origin)) : all)
          .orderBy(({ flight }) => flight[column], descending ? 'desc' : 'asc')
          .offset(offset)
          .limit(100);
      });
      await view.preload();
      return {
        read: () => view.toArray,
        async close() {
          await view.cleanup();
          for (const id of collection.indexes.keys()) collection.removeIndex(id);
        },
      };
    },
  };
}
