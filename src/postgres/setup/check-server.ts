import { type Client, escapeIdentifier } from 'pg';
import { SetupError } from '../errors.js';

const OLDEST_VERSION = 13;

interface ServerFacts {
  version: number;
  walLevel: string;
  isStandby: boolean;
  mayReplicate: boolean;
}

/** Throws a `SetupError` unless this user can have a logical stream from this server. */
export async function checkServer(client: Client): Promise<void> {
  // Amazon RDS gives the right through a role of its own.
  const { rows } = await client.query<ServerFacts>(`
    select current_setting('server_version_num')::int / 10000 as version, current_setting('wal_level') as "walLevel",
      pg_is_in_recovery() as "isStandby",
      rolsuper or rolreplication or coalesce(pg_has_role(to_regrole('rds_replication'), 'member'), false) as "mayReplicate"
    from pg_roles where rolname = current_user`);
  const { version, walLevel, isStandby, mayReplicate } = rows[0]!;
  const user = escapeIdentifier(client.user!);
  if (version < OLDEST_VERSION)
    throw new SetupError(`This is Postgres ${version}. Following needs ${OLDEST_VERSION} or later.`);
  if (isStandby) throw new SetupError('This Postgres server is a standby. Give the URL of the primary.');
  if (walLevel !== 'logical') {
    throw new SetupError(
      `Postgres has wal_level = ${walLevel}. Run this, then restart Postgres: ALTER SYSTEM SET wal_level = logical;`,
    );
  }
  if (!mayReplicate) throw new SetupError(`User ${user} may not replicate. Run: ALTER ROLE ${user} REPLICATION;`);
}
