import { createHash, randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Client, escapeIdentifier } from 'pg';
import { quote } from '../../engine/errors.js';
import { SetupError, codeOf } from '../errors.js';
import { parseLsn } from '../lsn.js';

// A source is what one Rowcast database has in Postgres: a slot, a publication and a lock, all of one name.

const TEMPORARY_PREFIX = 'rowcast_temp_';
const IN_USE = '55006';
/** Postgres takes a moment to notice that a connection has ended. */
const [RELEASE_TRIES, RELEASE_PAUSE_MS] = [20, 50];

export function newSourceName(isTemporary: boolean): string {
  return `${isTemporary ? TEMPORARY_PREFIX : 'rowcast_'}${randomBytes(8).toString('hex')}`;
}

/** Whoever holds the lock is the one to follow. It lasts as long as the connection. */
export async function tryLock(client: Client, source: string): Promise<boolean> {
  const key = createHash('sha256').update(source).digest().readBigInt64BE();
  const { rows } = await client.query<{ isHeld: boolean }>(`select pg_try_advisory_lock('${key}'::int8) as "isHeld"`);
  return rows[0]!.isHeld;
}

/** Whether the slot still has every change after `position`. Postgres would skip those that it lacks with no error. */
export async function canResumeFrom(client: Client, source: string, position: bigint): Promise<boolean> {
  const { rows } = await client.query<{ confirmed: string | null; last: string }>(
    `select confirmed_flush_lsn as confirmed, pg_current_wal_insert_lsn() as last from pg_replication_slots
     where slot_name = $1 and database = current_database() and wal_status <> 'lost'`,
    [source],
  );
  const [slot] = rows;
  return !!slot?.confirmed && parseLsn(slot.confirmed) <= position && position <= parseLsn(slot.last);
}

/** The caller must hold the lock. */
export async function dropSource(client: Client, source: string): Promise<void> {
  await client.query(`drop publication if exists ${escapeIdentifier(source)}`);
  for (let tries = 1; ; tries++) {
    try {
      await client.query('select pg_drop_replication_slot(slot_name) from pg_replication_slots where slot_name = $1', [
        source,
      ]);
      return;
    } catch (error) {
      if (codeOf(error) !== IN_USE || tries === RELEASE_TRIES) throw error;
    }
    await sleep(RELEASE_PAUSE_MS);
  }
}

/** Throws unless the source is in the client's database, since removing it from another would leave it in place. */
export async function requireSourceHere(client: Client, source: string): Promise<void> {
  const { rows } = await client.query<{ database: string | null; isHere: boolean }>(
    `select database, coalesce(database = current_database(), false) or exists (select from pg_publication where pubname = wanted) as "isHere"
     from (values ($1::name)) given (wanted) left join pg_replication_slots on slot_name = wanted`,
    [source],
  );
  const { database, isHere } = rows[0]!;
  if (isHere) return;
  throw new SetupError(
    database === null
      ? `This Postgres has no slot ${source}. Check the Postgres URL, or give --leave-slot if the slot is gone already.`
      : `The slot ${source} belongs to the database ${quote(database)}. Name that one in the Postgres URL.`,
  );
}

/** False if some server is following it. */
export async function dropUnlessFollowed(client: Client, source: string): Promise<boolean> {
  for (let tries = 1; !(await tryLock(client, source)); tries++) {
    if (tries === RELEASE_TRIES) return false;
    await sleep(RELEASE_PAUSE_MS);
  }
  await dropSource(client, source);
  return true;
}

/** A server in memory mode that is killed leaves its publication, though not its slot. */
export async function dropOrphans(client: Client): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    `select pubname as name from pg_publication where starts_with(pubname, $1) and pg_has_role(pubowner, 'usage')`,
    [TEMPORARY_PREFIX],
  );
  for (const { name } of rows) if (await tryLock(client, name)) await dropSource(client, name);
  await client.query('select pg_advisory_unlock_all()');
}
