import { once } from 'node:events';
import { connect as connectSocket, createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { unfollow } from '../../src/postgres/unfollow.js';
import { backUp } from '../../src/server/index.js';
import { temporaryDirectory } from '../support/command.js';
import { addRows, ask, connect, run, subscribe } from '../support/graphql-clients.js';
import { describeWithNats, startNats } from '../support/nats.js';
import { startServer } from '../support/start-server.js';
import {
  BANK,
  beginFollowing,
  describeWithPostgres,
  expectEqualToPostgres,
  follow,
  keepTransferring,
  usePostgres,
  watchTotals,
} from './support.js';

const TABLES = ['accounts', 'fees'];
const SMALL = 'create table t (id int primary key, note text); insert into t values (1), (2)';

const readinessOf = async ({ origin }) => (await fetch(`${origin}/readyz`)).status;

async function followMore({ status }) {
  const enough = status.transactions + 100;
  await expect.poll(() => status.transactions).toBeGreaterThan(enough);
}

describeWithPostgres('following Postgres', () => {
  const newDatabase = usePostgres();

  test('meets the copy exactly while writes go on, shows only whole transactions, and leaves nothing behind', async () => {
    const database = await newDatabase(BANK);
    const stopWriting = keepTransferring(database);
    const slow = await database.connect();
    await slow.query('begin; insert into fees (amount) values (5), (-5)');
    const following = await beginFollowing(database, TABLES, {}, { progressMs: 20 });
    const totals = watchTotals(following.engine);
    await expect.poll(() => following.logs.map(({ message }) => message)).toContain('Still copying');
    expect(await readinessOf(following)).toBe(503);
    expect((await ask(following.url, '{ getView }')).errors[0].extensions.code).toBe('UNAVAILABLE');
    await slow.query('commit');
    await following.follower.copied;
    expect(await readinessOf(following)).toBe(200);
    await followMore(following);
    await stopWriting();
    await database.sql(
      'insert into fees (amount) select 1 from generate_series(1, 30000); update accounts set balance = balance - 10',
    );
    await expectEqualToPostgres(following, database, TABLES);
    expect([...totals]).toEqual([0]);
    expect(following.status.copies).toBe(1);
    await following.close();
    expect(await database.leftovers()).toEqual([]);
  });

  test.each([
    ['memory', 'SIGQUIT', 2],
    ['disk', 'SIGQUIT', 1],
    ['disk', 'SIGINT', 1],
  ])('in %s mode, reads go on while Postgres is stopped with %s under load', async (mode, signal, copies) => {
    const database = await newDatabase(BANK);
    const stopWriting = keepTransferring(database);
    const following = await follow(database, TABLES, mode === 'disk' ? { data: temporaryDirectory() } : {});
    const totals = watchTotals(following.engine);
    await followMore(following);
    await database.postgres.stop(signal);
    try {
      await expect.poll(() => following.status.lagSeconds).toBeGreaterThan(0.2);
      expect(following.status.isStreaming).toBe(false);
      expect(await run(following.url, '{ view(table: "accounts") { count } }')).toEqual({ view: { count: 3000 } });
      expect(await readinessOf(following)).toBe(200);
    } finally {
      await database.postgres.start();
    }
    await followMore(following);
    await stopWriting();
    await expectEqualToPostgres(following, database, TABLES);
    expect([...totals]).toEqual([0]);
    expect(following.status.copies).toBe(copies);
    await expect.poll(() => [following.status.lagSeconds, following.status.lagBytes]).toEqual([0, 0]);
  });

  test('resumes after a restart, and copies afresh when the slot is lost or is ahead of a restored backup', async () => {
    const database = await newDatabase(SMALL);
    const [data, backup] = [temporaryDirectory(), temporaryDirectory()];
    async function expectCopies(copies, directory, change) {
      await database.sql(change);
      const following = await follow(database, ['t'], { data: directory });
      await expectEqualToPostgres(following, database, ['t']);
      const { position } = following.engine.tables.get('t')!.following!;
      const acknowledged = `select from pg_replication_slots where database = current_database() and confirmed_flush_lsn >= '${position}'`;
      await expect.poll(() => database.sql(acknowledged)).toHaveLength(1);
      await following.close();
      expect(following.status.copies).toBe(copies);
    }
    await expectCopies(1, data, '');
    await backUp(data, backup);
    await expectCopies(0, data, 'insert into t values (3)');
    await expectCopies(1, backup, 'insert into t values (4)');
    const [{ name }] = await database.leftovers();
    await expect
      .poll(() => database.sql(`select from pg_replication_slots where slot_name = '${name}' and active`))
      .toEqual([]);
    await expectCopies(1, backup, `select pg_drop_replication_slot('${name}'); delete from t where id = 1`);
    await expectCopies(1, backup, `drop publication ${name}; delete from t where id = 2`);
    expect(await database.leftovers()).toEqual([{ name }, { name }]);
  });

  test.each(['memory', 'disk'])('in %s mode, lets Postgres drop its log while the tables are idle', async (mode) => {
    const database = await newDatabase(`${SMALL}; create table other (n int)`);
    const { url } = await follow(database, ['t'], mode === 'disk' ? { data: temporaryDirectory() } : {});
    const seen = subscribe(connect('WebSocket', url), 'subscription { view(table: "t") { count } }');
    await seen.event(0);
    await database.sql('insert into other select generate_series(1, 1000)');
    const [{ end }] = await database.sql('select pg_current_wal_flush_lsn() as end');
    const isFreed = `checkpoint; select restart_lsn >= '${end}' as freed from pg_replication_slots where database = current_database()`;
    await expect.poll(() => database.sql(isFreed), { interval: 100 }).toEqual([{ freed: true }]);
    await database.sql('insert into t values (3)');
    expect(await seen.event(1)).toMatchObject({ count: 3 });
  });

  test('gives up a connection that has gone silent', async () => {
    const database = await newDatabase(SMALL);
    const fromPostgres: any[] = [];
    const relay = createServer((client) => {
      const upstream = connectSocket(database.postgres.port, '127.0.0.1').on('error', () => {});
      client.on('error', () => {}).on('close', () => upstream.destroy());
      fromPostgres.push(upstream);
      client.pipe(upstream).pipe(client);
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void relay.close());
    const url = database.url.replace(`:${database.postgres.port}`, `:${(relay.address() as any).port}`);
    const following = await follow({ url }, ['t'], { data: temporaryDirectory() }, { silenceMs: 500 });
    for (const socket of fromPostgres) socket.unpipe();
    await database.sql('insert into t values (3)');
    await expectEqualToPostgres(following, database, ['t']);
    expect(following.logs).toContainEqual(expect.objectContaining({ reason: 'Postgres has stopped answering' }));
  });

  test('stays at a whole transaction at the memory limit, holds no slot, and goes on once the rows fit', async () => {
    const database = await newDatabase(SMALL);
    const following = await follow(database, ['t'], {
      data: temporaryDirectory(),
      limits: { maxMemoryBytes: 1_500_000 },
    });
    await database.sql('insert into t select n, repeat(md5(n::text), 30) from generate_series(3, 3000) n');
    await expect.poll(() => following.logs.find(({ level }) => level === 'error')?.reason).toContain('maxMemoryBytes');
    await expect.poll(database.leftovers).toEqual([]);
    expect(Object.keys(following.rows())).toEqual(['1', '2']);
    await database.sql('delete from t where id > 5');
    await expectEqualToPostgres(following, database, ['t']);
  });

  test('makes no fresh copy for a transaction that needs more memory than its share of a backlog', async () => {
    const database = await newDatabase(`${SMALL}; create table child (id int primary key, t int);
      insert into child select n, 1 from generate_series(1, 2000) n`);
    const options = { data: temporaryDirectory(), limits: { maxMemoryBytes: 100_000_000 } };
    const first = await follow(database, ['t', 'child'], options);
    await first.define({
      table: 'child',
      links: [{ name: 'up', columns: ['t'], parent: 't' }],
      columns: [{ name: 'note', expression: 'up.note || id' }],
    });
    await first.close();
    await database.sql(`do $$ begin for n in 1..300 loop
      update t set note = repeat('x', n) where id = case when n % 100 = 0 then 1 else 2 end; commit;
    end loop; end $$`);
    const { status, rows } = await follow(database, ['t', 'child'], options);
    await expect.poll(() => status.transactions + 1000 * status.copies).toBeGreaterThanOrEqual(300);
    expect(status).toMatchObject({ transactions: 300, copies: 0 });
    expect(rows('child')[7].note).toBe(`${'x'.repeat(300)}7`);
  });

  test('takes a new list of tables at a restart, and stops following for good with unfollow', async () => {
    const database = await newDatabase(`${SMALL}; create table u (id int primary key); insert into u values (1)`);
    const data = temporaryDirectory();
    await (await follow(database, ['t'], { data })).close();
    const second = await follow(database, ['u'], { data });
    await addRows(second.url, [{ rowId: '9', columns: {} }], 't');
    expect([Object.keys(second.rows('t')), second.rows('u')]).toEqual([['1', '2', '9'], { 1: { id: 1 } }]);
    await second.close();

    expect(await unfollow({ data, url: database.url })).toMatch(/^rowcast_[0-9a-f]{16}$/);
    expect(await database.leftovers()).toEqual([]);
    expect(await unfollow({ data, url: database.url })).toBe(null);
    const third = await startServer({ data });
    await addRows(third.url, [{ rowId: '2', columns: {} }], 'u');
    expect(third.engine.tables.get('u')!.store.count).toBe(2);
  });

  describeWithNats('on NATS,', () => {
    test('one server follows, each transaction counts once, and another takes over', async () => {
      const database = await newDatabase(BANK);
      const nats = { servers: (await startNats()).servers };
      const servers = await Promise.all([1, 2].map(() => follow(database, TABLES, { nats })));
      const [leader, standby] = servers[0].status.isStreaming ? servers : servers.toReversed();
      expect(standby.status).toMatchObject({ isStandingBy: true, copies: 0 });
      await expect(unfollow({ nats, url: database.url })).rejects.toThrow('still following');
      await leader.define({ table: 'fees', audit: { into: 'trail' } });
      const totals = watchTotals(standby.engine);
      const stopWriting = keepTransferring(database);
      await followMore(leader);
      await leader.close();
      await followMore(standby);
      await stopWriting();
      await expectEqualToPostgres(standby, database, TABLES);
      expect([[...totals], standby.status.copies]).toEqual([[0], 0]);
      const inserts = Object.values(standby.rows('trail')).filter(({ action }) => action === 'insert');
      expect(await database.sql('select last_value::int as count from fees_id_seq')).toEqual([
        { count: inserts.length },
      ]);
    });
  });
});
