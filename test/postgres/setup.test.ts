import { expect, test } from 'vitest';
import { temporaryDirectory } from '../support/command.js';
import {
  PASSWORD,
  beginFollowing,
  describeWithPostgres,
  expectEqualToPostgres,
  follow,
  usePostgres,
} from './support.js';

const TABLE = 'create table t (id int primary key); insert into t values (1)';

async function complaintOf(database, tables) {
  const { follower, close } = await beginFollowing(database, tables);
  const complaint = await follower.started.catch(({ message }) => message);
  await close();
  return complaint;
}

/** The statements at the end of a one-line message. */
const statementsIn = (message) => /^[^\n]*[Rr]un[^:\n]*: ([^\n]+;)$/.exec(message)![1];

describeWithPostgres('setting up Postgres', () => {
  const newDatabase = usePostgres();

  test('each missing right gets one line, and running what it says leads to a follower', async () => {
    const database = await newDatabase(`
      create schema s; create table s.t (id int primary key); insert into s.t values (1); alter table s.t enable row level security;
      create table unfollowed (id int primary key); create role reader login password '${PASSWORD}'`);
    const asReader = { url: database.postgres.urlOf(database.name, 'reader') };
    const statements: string[] = [];
    for (let complaint; statements.length < 9 && (complaint = await complaintOf(asReader, ['s.t']));) {
      statements.push(statementsIn(complaint));
      await database.sql(statements.at(-1));
    }
    expect(statements).toEqual([
      'ALTER ROLE "reader" REPLICATION;',
      'GRANT USAGE ON SCHEMA "s" TO "reader";',
      'GRANT SELECT ON s.t TO "reader";',
      'ALTER ROLE "reader" BYPASSRLS;',
      'CREATE PUBLICATION "rowcast" FOR TABLE ONLY s.t WITH (publish_via_partition_root = true);',
    ]);
    await database.sql('alter publication rowcast set table s.t where (id > 5)');
    await database.sql(statementsIn(await complaintOf(asReader, ['s.t'])));
    await database.sql('alter publication rowcast add table unfollowed');
    const following = await follow(asReader, ['s.t']);
    await database.sql('insert into unfollowed values (7); insert into s.t values (2); truncate unfollowed');
    await expectEqualToPostgres(following, database, ['s.t']);
    await following.close();
    expect(await database.leftovers()).toEqual([{ name: 'rowcast' }]);
  });

  test('a table that cannot be followed gets one line, and is never published', async () => {
    const database = await newDatabase(`${TABLE};
      create table keyless (id int); create view v as select 1; create unlogged table unlogged (id int primary key);
      create table nameless (id int primary key); alter table nameless replica identity nothing;
      create table late (id int primary key deferrable); create table made (a int, id int generated always as (a) stored primary key)`);
    for (const [table, words] of Object.entries({
      missing: 'Postgres has no table "missing"',
      'x"; drop table t; --': 'Postgres has no table',
      keyless: 'ALTER TABLE public.keyless ADD PRIMARY KEY (id);',
      v: 'is not a table',
      unlogged: 'ALTER TABLE public.unlogged SET LOGGED;',
      nameless: 'ALTER TABLE public.nameless REPLICA IDENTITY DEFAULT;',
      late: 'is deferrable',
      made: 'has a generated column',
      'public.T': 'are one table',
    })) {
      expect(await complaintOf(database, ['t', table])).toContain(words);
    }
    expect(await database.leftovers()).toEqual([]);
  });

  test('a table that loses its key is published no more, and is followed again once it has one', async () => {
    const database = await newDatabase(TABLE);
    const following = await follow(database, ['t'], { data: temporaryDirectory() });
    await database.sql('alter table t drop constraint t_pkey');
    await expect.poll(database.leftovers).toEqual([]);
    await database.sql('update t set id = 2');
    await expect.poll(() => following.logs.find(({ level }) => level === 'error')?.reason).toContain('no primary key');
    await database.sql(
      'alter table t alter id set not null; create unique index by_id on t (id); alter table t replica identity using index by_id',
    );
    await expectEqualToPostgres(following, database, ['t']);
    await database.sql('update t set id = 3');
    await expectEqualToPostgres(following, database, ['t']);
  });

  test('a wrong password, database or wal_level gets one line, with no password in it', async () => {
    const database = await newDatabase(TABLE);
    const { url, postgres } = database;
    expect(await complaintOf({ url: url.replace(PASSWORD, 'wrong') }, ['t'])).toBe(
      'Postgres refused the connection: password authentication failed for user "postgres". Check the Postgres URL.',
    );
    expect(await complaintOf({ url: postgres.urlOf('nowhere') }, ['t'])).toContain('"nowhere" does not exist');
    await database.sql('select pg_drop_replication_slot(slot_name) from pg_replication_slots');
    await postgres.stop('SIGINT');
    const waiting = await beginFollowing(database, ['t']);
    await waiting.follower.started;
    await postgres.start({ wal_level: 'replica' });
    await expect(waiting.follower.copied).rejects.toThrow(
      /wal_level = replica.*ALTER SYSTEM SET wal_level = logical;$/,
    );
    await postgres.stop('SIGINT');
    await postgres.start();
    await expect.poll(() => waiting.parts.service.isReady).toBe(true);
    expect(waiting.logs).toContainEqual(expect.objectContaining({ reason: expect.stringContaining('ECONNREFUSED') }));
    expect(JSON.stringify(waiting.logs)).not.toContain(PASSWORD);
  });
});
