import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from '../../src/index.js';
import { createServer } from '../../src/server/index.js';
import { runCommand, serveCommand, temporaryDirectory } from '../support/command.js';
import { addRows, run } from '../support/graphql-clients.js';
import { describeWithNats, startNats } from '../support/nats.js';
import {
  BANK,
  PASSWORD,
  describeWithPostgres,
  expectEqualToPostgres,
  keepTransferring,
  usePostgres,
} from './support.js';

const FOLLOW = ['--follow', 'accounts,fees', '--log-level', 'debug'];
const TOTALS = `{
  accounts: view(table: "accounts") { totals(column: "balance") { sum } }
  fees: view(table: "fees") { totals(column: "amount") { sum } }
}`;

async function metricOf({ origin }, name) {
  const text = await (await fetch(`${origin}/metrics`)).text();
  return Number(new RegExp(`^rowcast_postgres_${name} (.+)$`, 'm').exec(text)![1]);
}

/** Reads all the while, and no answer may show part of a transaction. */
async function followSome(server) {
  do {
    const { accounts, fees } = await run(server.url, TOTALS);
    expect(accounts.totals.sum + fees.totals.sum).toBe(0);
    await sleep(10);
  } while ((await metricOf(server, 'transactions_total')) < 100);
}

function expectSameRows({ url }, database) {
  const rows = async (table) => {
    const { view } = await run(url, `{ view(table: "${table}") { rows(limit: 1000000) { rowId columns } } }`);
    return Object.fromEntries(view.rows.map(({ rowId, columns }) => [rowId, columns]));
  };
  return expectEqualToPostgres({ rows }, database, ['accounts', 'fees']);
}

async function kill({ child, exited }, signal = 'SIGKILL') {
  child.kill(signal);
  expect((await exited).stderr).not.toContain(PASSWORD);
}

test('--follow needs a sound URL, and never shows it', async () => {
  for (const [url, words] of [
    ['', 'Set ROWCAST_POSTGRES'],
    [`postgres://user:1/${PASSWORD}@127.0.0.1/db`, 'percent-encoded'],
  ]) {
    const { code, stderr } = await runCommand(['serve', '--follow', 't'], { env: { ROWCAST_POSTGRES: url } });
    expect([code, stderr.includes(words), stderr.includes(PASSWORD)]).toEqual([1, true, false]);
  }
});

describeWithPostgres('rowcast serve --follow', () => {
  const newDatabase = usePostgres();

  test('stops with one line if Postgres is set up wrongly', async () => {
    const { url } = await newDatabase('create table t (id int)');
    const { code, stderr } = await runCommand(['serve', '--port', '0', '--follow', 't'], {
      env: { ROWCAST_POSTGRES: url },
    });
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^rowcast: Table public.t has no primary key[^\n]+;\n$/)]);
  });

  test('on disk, resumes each time that it is killed under load, until unfollow', async () => {
    const database = await newDatabase(BANK);
    const [data, options] = [['--data', temporaryDirectory()], { env: { ROWCAST_POSTGRES: database.url } }];
    const stopWriting = keepTransferring(database);
    let server;
    for (const copies of [1, 0, 0]) {
      if (server) await kill(server);
      server = await serveCommand([...FOLLOW, ...data], options);
      await followSome(server);
      expect(await metricOf(server, 'copies_total')).toBe(copies);
    }
    await stopWriting();
    await expectSameRows(server, database);
    await expect.poll(() => metricOf(server, 'lag_bytes')).toBe(0);
    await kill(server, 'SIGTERM');

    expect((await runCommand(['unfollow', ...data], options)).stdout).toMatch(/^Removed the slot rowcast_/);
    expect(await database.leftovers()).toEqual([]);
    await addRows((await serveCommand(data)).url, [{ rowId: 'own', columns: {} }], 'fees');
  });

  test('in memory, leaves no slot even when it is killed, and the next server removes its publication', async () => {
    const database = await newDatabase(BANK);
    const options = { env: { ROWCAST_POSTGRES: database.url } };
    await kill(await serveCommand(FOLLOW, options));
    await expect.poll(database.leftovers).toHaveLength(1);
    await kill(await serveCommand(FOLLOW, options), 'SIGTERM');
    expect(await database.leftovers()).toEqual([]);
  });

  test("createServer follows into an application's own database", async () => {
    const { url, sql } = await newDatabase('create table t (id int primary key)');
    await expect(createServer({ postgres: { url, tables: ['missing'] } })).rejects.toThrow('Postgres has no table');
    const database = new Database();
    const server = await createServer({ database, postgres: { url, tables: ['t'] } });
    onTestFinished(() => server.close());
    await sql('insert into t values (1)');
    await expect.poll(() => database.table('t').view().getView()).toEqual(['id=1']);
    expect(() => database.table('t').addRow('2', {})).toThrow('follows Postgres');
  });

  describeWithNats('on NATS,', () => {
    test('another server takes over from one that is killed under load', async () => {
      const database = await newDatabase(BANK);
      const args = [...FOLLOW, '--nats', (await startNats()).servers[0]];
      const options = { env: { ROWCAST_POSTGRES: database.url } };
      const first = await serveCommand(args, options);
      const second = await serveCommand(args, options);
      const stopWriting = keepTransferring(database);
      await followSome(first);
      expect([await metricOf(first, 'streaming'), await metricOf(second, 'streaming')]).toEqual([1, 0]);
      await kill(first);
      await followSome(second);
      await stopWriting();
      await expectSameRows(second, database);
      expect(await metricOf(second, 'copies_total')).toBe(0);
    });
  });
});
