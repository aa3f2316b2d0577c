import { expect, test } from 'vitest';
import { unfollow } from '../../src/server/index.js';
import { temporaryDirectory } from '../support/command.js';
import { describeWithPostgres, follow, usePostgres } from './support.js';

describeWithPostgres('unfollow', () => {
  const newDatabase = usePostgres();

  test('changes nothing when the URL names the wrong database', async () => {
    const [database, other] = [await newDatabase('create table t (id int primary key)'), await newDatabase('select')];
    const data = temporaryDirectory();
    await (await follow(database, ['t'], { data })).close();
    await expect(unfollow({ data, url: other.url })).rejects.toThrow(`belongs to the database "${database.name}"`);
    expect(await database.leftovers()).toHaveLength(2);

    await expect.poll(() => database.sql('select from pg_replication_slots where active')).toEqual([]);
    await database.sql('select pg_drop_replication_slot(slot_name) from pg_replication_slots');
    await expect(unfollow({ data, url: other.url })).rejects.toThrow('has no slot');
    expect(await unfollow({ data, url: database.url })).toMatch(/^rowcast_/);
    expect(await database.leftovers()).toEqual([]);
  });
});
