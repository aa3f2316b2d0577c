// Flights linked to their airports of origin. A read gives the states of the first 100 flights, and the ten highest sums of delay.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { Database } from '../../dist/index.js';
import { engineOf } from '../../dist/library/database.js';
import { asRows, delayChanger, flights } from '../lib/flights.js';
import { alternateMs, medianMs, timeMs } from '../lib/measure.js';
import { offer } from '../lib/worker.js';

const source = readFileSync(new URL('../node_modules/vega-datasets/data/airports.csv', import.meta.url));
const airports = parse(source, { columns: true }).map(({ iata, name, state }) => ({ iata, name, state }));

const BY_STATE = 'SELECT flights.*, state FROM airports JOIN flights ON origin = iata ORDER BY state LIMIT 100';
const MOST_DELAYED = 'SELECT origin, sum(delay) AS delay FROM flights GROUP BY origin ORDER BY 2 DESC LIMIT 10';

function rowcastWith(rows) {
  const database = new Database();
  const [table, parents] = [database.table('flights'), database.table('airports')];
  table.addRows(asRows(rows));
  parents.addRows(airports.map((columns) => ({ rowId: columns.iata, columns })));
  const cellsOf = (view, limit) => view.rows({ limit }).map(({ columns }) => columns);
  return {
    database,
    upsert: (flight) => table.addRow(String(flight.id), flight),
    openPlain() {
      const view = table.view().sortBy('delay', false);
      return () => cellsOf(view, 100);
    },
    open() {
      database.define([
        {
          table: 'flights',
          links: [{ name: 'airport', columns: ['origin'], parent: 'airports' }],
          columns: [{ name: 'state', expression: 'airport.state' }],
        },
        { table: 'airports', columns: [{ name: 'delay', expression: 'sum(flights.delay)' }] },
      ]);
      const [byState, mostDelayed] = [table.view().sortBy('state'), parents.view().sortBy('delay', false)];
      return () => [cellsOf(byState, 100), cellsOf(mostDelayed, 10)];
    },
  };
}

/** Each loads the rows, and gives `open`, which sets up the join and returns the function that reads it. */
const ENGINES = {
  rowcast: rowcastWith,
  // SQLite has no view that it keeps up, so the sums are kept by triggers, as its users do.
  async sqlite(rows) {
    const { database, upsert } = (await import('../engines/sqlite.js')).load(rows);
    database.exec('CREATE TABLE airports (iata TEXT PRIMARY KEY, name TEXT, state TEXT, total INTEGER)');
    const insert = database.prepare('INSERT INTO airports VALUES (@iata, @name, @state, 0)');
    for (const airport of airports) insert.run(airport);
    return {
      upsert,
      open() {
        database.exec(`CREATE INDEX by_origin ON flights (origin); CREATE INDEX by_state ON airports (state);
          UPDATE airports SET total = (SELECT total(delay) FROM flights WHERE origin = iata);
          CREATE INDEX by_total ON airports (total); ANALYZE;
          CREATE TRIGGER keep_totals AFTER UPDATE ON flights BEGIN
            UPDATE airports SET total = total - old.delay WHERE iata = old.origin;
            UPDATE airports SET total = total + new.delay WHERE iata = new.origin;
          END`);
        const pages = [
          BY_STATE.replace(' JOIN', ' CROSS JOIN'),
          'SELECT *, total AS delay FROM airports ORDER BY total DESC LIMIT 10',
        ];
        const statements = pages.map((sql) => database.prepare(sql));
        return () => statements.map((statement) => statement.all());
      },
    };
  },
  async duckdb(rows) {
    const { load, prepare } = await import('../engines/duckdb.js');
    const { connection, upsert } = await load(prepare(rows));
    await connection.run('CREATE TABLE airports (iata VARCHAR PRIMARY KEY, name VARCHAR, state VARCHAR)');
    for (const { iata, name, state } of airports)
      await connection.run('INSERT INTO airports VALUES ($1, $2, $3)', [iata, name, state]);
    return {
      upsert,
      async open() {
        const [first, second] = [await connection.prepare(BY_STATE), await connection.prepare(MOST_DELAYED)];
        const read = async (statement) => (await statement.runAndReadAll()).getRowObjects();
        return async () => [await read(first), await read(second)];
      },
    };
  },
  async perspective(rows) {
    const { default: perspective } = await import('@perspective-dev/client');
    const { load, prepare } = await import('../engines/perspective.js');
    const { table, upsert } = await load(prepare(rows));
    const parents = await perspective.table(airports, { index: 'iata' });
    return {
      upsert,
      async open() {
        const byState = await (
          await perspective.join(table, parents, 'origin', { right_on: 'iata' })
        ).view({ sort: [['state', 'asc']] });
        const sums = await table.view({ group_by: ['origin'], columns: ['delay'], sort: [['delay', 'desc']] });
        return async () => [await byState.to_json({ end_row: 100 }), await sums.to_json({ start_row: 1, end_row: 11 })];
      },
    };
  },
  async tanstack(rows) {
    const { createLiveQueryCollection, eq, sum } = await import('@tanstack/db');
    const { load } = await import('../engines/tanstack.js');
    const { collection, upsert } = await load(rows);
    const { collection: parents } = await load(airports.map((airport) => ({ id: airport.iata, ...airport })));
    return {
      upsert,
      async open() {
        const byState = createLiveQueryCollection((query) =>
          query
            .from({ flight: collection })
            .innerJoin({ airport: parents }, ({ flight, airport }) => eq(flight.origin, airport.id))
            .select(({ flight, airport }) => ({ ...flight, state: airport.state }))
            .orderBy(({ airport }) => airport.state)
            .limit(100),
        );
        const sums = createLiveQueryCollection((query) =>
          query
            .from({ flight: collection })
            .groupBy(({ flight }) => flight.origin)
            .select(({ flight }) => ({ origin: flight.origin, delay: sum(flight.delay) }))
            .orderBy(({ $selected }) => $selected.delay, 'desc')
            .limit(10),
        );
        await Promise.all([byState.preload(), sums.preload()]);
        return () => [byState.toArray, sums.toArray];
      },
    };
  },
};

const tickOf = (upsert, read) => (flight) => {
  const written = upsert(flight);
  return written instanceof Promise ? written.then(read) : read();
};

offer({
  async measure(name, count) {
    const rows = flights(count);
    const { upsert, open } = await ENGINES[name](rows);
    let read;
    const openMs = await timeMs(async () => (read = await open())());
    const tick = tickOf(upsert, read);
    // This moves an airport to the top, so an engine that read stale sums would disagree.
    const [page, sums] = await tick({ ...rows[7], delay: 99_999_999 });
    const values = [page.map(({ state }) => state), sums.map(({ delay }) => Number(delay))];
    return { open: openMs, values, tick: await medianMs(delayChanger(rows, 1), tick) };
  },

  async rowcastAlone(count) {
    const rows = flights(count);
    const tenth = rows.slice(0, count / 10);
    const [plain, large, small] = [rowcastWith(rows), rowcastWith(rows), rowcastWith(tenth)];
    const [readPlain, readLarge, readSmall] = [plain.openPlain(), large.open(), small.open()];
    const [plainMs, joinedMs] = await alternateMs(delayChanger(rows, 1), [
      tickOf(plain.upsert, readPlain),
      tickOf(large.upsert, readLarge),
    ]);
    const [nextLarge, nextSmall] = [delayChanger(rows, 2), delayChanger(tenth, 2)];
    const [largeMs, smallMs] = await alternateMs(
      () => [nextLarge(), nextSmall()],
      [([flight]) => tickOf(large.upsert, readLarge)(flight), ([, flight]) => tickOf(small.upsert, readSmall)(flight)],
    );

    let turn = 0;
    const figures = {
      'That tick ÷ a plain tick': joinedMs / plainMs,
      'That tick ÷ the same at a tenth of the flights': largeMs / smallMs,
    };
    for (const [rowId, column] of [
      ['ORD', 'name'],
      ['BGR', 'state'],
      ['SFO', 'state'],
      ['ORD', 'state'],
    ]) {
      const own = large.database.table('airports').children(rowId, 'flights').count;
      const change = (text) => (
        large.database.table('airports').updateRow(rowId, { set: { [column]: text } }),
        readLarge()
      );
      figures[`The ${column} of an airport with ${own.toLocaleString('en-US')} flights changes (ms)`] = await medianMs(
        () => `Z${turn++}`,
        change,
        { most: 21 },
      );
    }
    const { columns } = engineOf(large.database).tables.get('flights').store;
    const bytesOf = (name) => columns.get(name).bytesAmong(count);
    return {
      ...figures,
      'The lookup column’s bytes ÷ those of the stored `origin`': bytesOf('state') / bytesOf('origin'),
    };
  },
});
