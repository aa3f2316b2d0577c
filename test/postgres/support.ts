import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { HOW_TO_GET_POSTGRES, POSTGRES_BIN, startPostgres } from '../../bench/lib/postgres-server.js';
import { Follower } from '../../src/postgres/follower.js';
import { FULL_RIGHTS } from '../../src/service/rights.js';
import { randomFrom } from '../support/arbitraries.js';
import { startServer } from '../support/start-server.js';

export { PASSWORD } from '../../bench/lib/postgres-server.js';

const isSkipped = !POSTGRES_BIN && !process.env.CI;
if (isSkipped) process.stderr.write(`The tests that need Postgres are skipped. ${HOW_TO_GET_POSTGRES}\n`);

/** With CI set, these tests fail instead of skipping when there is no Postgres. */
export const describeWithPostgres = describe.skipIf(isSkipped);

const QUICK = {
  tickMs: 25,
  catalogMs: 100,
  idleMs: 100,
  firstRetryMs: 20,
  longestRetryMs: 100,
  longestCopyRetryMs: 200,
};

/** One Postgres for the tests of a `describe`. The function that it returns gives a test a database of its own. */
export function usePostgres() {
  let postgres;
  let count = 0;
  beforeAll(async () => {
    if (!POSTGRES_BIN) throw new Error(HOW_TO_GET_POSTGRES);
    postgres = await startPostgres({ max_replication_slots: 50 });
  });
  afterAll(() => postgres?.remove());

  return async (setup = '') => {
    const name = `test_${++count}`;
    const admin = await postgres.connect();
    await admin.query(`create database ${name}`);
    await admin.end();
    const connect = async (role?) => {
      const client = await postgres.connect(name, role);
      onTestFinished(() => client.end());
      return client;
    };
    let client;
    /** Gives the rows of the last statement. */
    const sql = async (text) => {
      client ??= (await connect()).on('end', () => (client = undefined));
      return [await client.query(text)].flat().at(-1).rows;
    };
    await sql(setup);
    const leftovers = () =>
      sql(`select slot_name::text as name from pg_replication_slots where database = '${name}'
           union all select pubname from pg_publication`);
    return { postgres, name, url: postgres.urlOf(name), sql, connect, leftovers };
  };
}

/** A server in this process that follows at a quick pace. It may have no copy yet. */
export async function beginFollowing({ url }, tables, options: any = {}, pace = {}) {
  const started = await startServer(options);
  const { service, logger } = started.parts;
  const isTemporary = !options.data && !options.nats;
  const follower = new Follower({ service, logger, isTemporary, options: { url, tables } }, { ...QUICK, ...pace });
  onTestFinished(() => follower.close());
  return {
    ...started,
    follower,
    status: follower.status,
    rows: (table = tables[0]) => rowsOf(started.engine, table),
    define: (...definitions) => service.commit(service.commands.define(definitions), FULL_RIGHTS),
    close: () => follower.close().then(() => started.server.close()),
  };
}

export async function follow(database, tables, options = {}, pace = {}) {
  const following = await beginFollowing(database, tables, options, pace);
  await following.follower.copied;
  await expect.poll(() => following.status.isStreaming || following.status.isStandingBy).toBe(true);
  return following;
}

/** By row id. */
export function rowsOf(engine, table) {
  const { store } = engine.tables.get(table);
  const rows = Array.from(store.inserted.slice(0, store.count), (slot) => store.rowAt(slot));
  return Object.fromEntries(rows.map(({ rowId, columns }) => [rowId, columns]));
}

/** The same of Postgres, for a table with a key named `id`. */
export async function rowsInPostgres({ sql }, table) {
  return Object.fromEntries((await sql(`select * from ${table}`)).map((row) => [row.id, row]));
}

/** Each transfer keeps the balances of `accounts` and the amounts of `fees` adding up to 0. */
export const BANK = `
  create table accounts (id int primary key, balance int not null);
  create table fees (id serial primary key, amount int not null);
  insert into accounts select n, 0 from generate_series(1, 3000) n`;

/** Makes transfers on two connections, through any outage, until the returned function is called. */
export function keepTransferring({ postgres, name }) {
  let isStopped = false;
  const writers = [1, 2].map(async (seed) => {
    const random = randomFrom(seed);
    while (!isStopped) {
      const client = await postgres.connect(name).catch(() => sleep(20));
      try {
        for (; !isStopped; await sleep(1)) {
          const [id, amount] = [1 + random(3000), 1 + random(99)];
          const refund = `with gone as (delete from fees where id = (select min(id) from fees) returning amount)
            update accounts set balance = balance + (select coalesce(sum(amount), 0) from gone) where id = ${id}`;
          const charge = `update accounts set balance = balance - ${amount} where id = ${id}; insert into fees (amount) values (${amount})`;
          await client.query(random(4) === 0 ? refund : charge);
        }
      } catch {
        // Postgres is away.
      }
      await client?.end();
    }
  });
  const stop = async () => {
    isStopped = true;
    await Promise.all(writers);
  };
  onTestFinished(stop);
  return stop;
}

/** Collects what the two tables add up to after each commit. */
export function watchTotals(engine) {
  const totals = new Set<number>();
  const sum = (table, column) => {
    const store = engine.tables.get(table)?.store;
    const cells = store?.columns.get(column);
    return cells ? store.inserted.slice(0, store.count).reduce((total, slot) => total + cells.cell(slot), 0) : 0;
  };
  engine.listeners.add(() => totals.add(sum('accounts', 'balance') + sum('fees', 'amount')));
  return totals;
}

export async function expectEqualToPostgres({ rows }, database, tables) {
  for (const table of tables) {
    const expected = await rowsInPostgres(database, table);
    await expect.poll(() => rows(table), { interval: 50 }).toEqual(expected);
  }
}
