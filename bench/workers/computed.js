// `delay / distance` as each engine's docs advise: a defined column, a generated one with an index, or an expression.
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Database } from '../../dist/index.js';
import { asRows, delayChanger, flights } from '../lib/flights.js';
import { alternateMs, medianMs, timeMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

const DEFINITION = [{ table: 'flights', columns: [{ name: 'pace', expression: 'delay / distance' }] }];
const pageOf = (view) => view.rows({ limit: 100 }).map(({ columns }) => columns);

function rowcastWith(rows) {
  const database = new Database();
  database.table('flights').addRows(asRows(rows));
  return { database, table: database.table('flights') };
}

/** Each loads the rows, and gives `open`, which adds the column and returns the function that reads a page. */
const ENGINES = {
  rowcast(rows) {
    const { database, table } = rowcastWith(rows);
    return {
      upsert: (flight) => table.addRow(String(flight.id), flight),
      open() {
        database.define(DEFINITION);
        const view = table.view().sortBy('pace', false);
        return () => pageOf(view);
      },
    };
  },
  async sqlite(rows) {
    const { database, upsert } = (await import('../engines/sqlite.js')).load(rows);
    return {
      upsert,
      open() {
        database.exec(
          `ALTER TABLE flights ADD pace REAL AS (1.0 * delay / distance); CREATE INDEX by_pace ON flights (pace DESC)`,
        );
        const page = database.prepare('SELECT * FROM flights ORDER BY pace DESC, id LIMIT 100');
        return () => page.all();
      },
    };
  },
  async perspective(rows) {
    const { load, prepare } = await import('../engines/perspective.js');
    const { table, upsert } = await load(prepare(rows));
    return {
      upsert,
      async open() {
        const view = await table.view({ expressions: { pace: '"delay" / "distance"' }, sort: [['pace', 'desc']] });
        return () => view.to_json({ start_row: 0, end_row: 100 });
      },
    };
  },
  async tanstack(rows) {
    const { createLiveQueryCollection, divide } = await import('@tanstack/db');
    const { collection, upsert } = await (await import('../engines/tanstack.js')).load(rows);
    return {
      upsert,
      async open() {
        const view = createLiveQueryCollection((query) =>
          query
            .from({ flight: collection })
            .select(({ flight }) => ({ ...flight, pace: divide(flight.delay, flight.distance) }))
            .orderBy(({ $selected }) => $selected.pace, 'desc')
            .limit(100),
        );
        await view.preload();
        return () => view.toArray;
      },
    };
  },
};

offer({
  async measure(name, count) {
    const rows = flights(count);
    const { upsert, open } = await ENGINES[name](rows);
    let read;
    const firstPage = await timeMs(async () => (read = await open())());
    const tick = (flight) => {
      const written = upsert(flight);
      return written instanceof Promise ? written.then(read) : read();
    };
    // This moves a row to the top, so an engine that read a stale page would disagree.
    const values = (await tick({ ...rows[7], delay: 999_999 })).map(({ pace }) => pace.toFixed(6));
    return { firstPage, values, tick: await medianMs(delayChanger(rows, 1), tick) };
  },

  async rowcastAlone(count) {
    const rows = flights(count);
    const [plain, defined] = [rowcastWith(rows), rowcastWith(rows)];
    const { createServer } = await import('../../dist/server/index.js');
    const server = await createServer({ database: defined.database });
    const url = await server.listen({ port: 0 });
    const ask = async (query, variables) => {
      const body = JSON.stringify({ query, variables });
      const { errors } = await (
        await fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body })
      ).json();
      if (errors) throw new Error(errors[0].message);
    };
    await ask('{ tables { name } }');
    globalThis.gc();
    const delays = monitorEventLoopDelay({ resolution: 1 });
    delays.enable();
    await sleep(10);
    await ask('mutation ($tables: [TableDefinition!]!) { define(tables: $tables) { version } }', {
      tables: DEFINITION,
    });
    await ask('{ view(table: "flights", orderBy: [{ column: "pace", ascending: false }]) { rows { columns } } }');
    delays.disable();
    await server.close();

    const tickOf = ({ table }, column) => {
      const view = table.view().sortBy(column, false);
      return (flight) => (table.addRow(String(flight.id), flight), pageOf(view));
    };
    const [plainMs, computedMs] = await alternateMs(delayChanger(rows, 1), [
      tickOf(plain, 'delay'),
      tickOf(defined, 'pace'),
    ]);
    return { stall: delays.max / 1e6, tickRatio: computedMs / plainMs };
  },
});
