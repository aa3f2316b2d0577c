import { type Client, escapeIdentifier } from 'pg';
import { SetupError } from '../errors.js';
import type { SourceTable } from './source-tables.js';

/** One that an administrator has made, for a user who does not own the tables. Rowcast never changes it. */
const SHARED_NAME = 'rowcast';

export interface Publication {
  readonly name: string;
  /** Changes if it has been made anew or altered, since it may have left out some changes meanwhile. */
  readonly revision: string;
}

/** The source's own publication, or else the shared one, if it sends every change to every column of the tables. */
export async function findPublication(
  client: Client,
  tables: readonly SourceTable[],
  source: string = SHARED_NAME,
): Promise<Publication | undefined> {
  // Row filters and column lists came with Postgres 15, so they are read through JSON.
  const { rows } = await client.query<Publication>(
    `select pubname as name, concat_ws(' ', p.oid, p.xmin, (
       select string_agg(r.oid::text, ' ' order by r.oid) from pg_publication_rel r where prpubid = p.oid and prrelid = any ($2)
     )) as revision
     from pg_publication p
     where pubname = any ($1) and pubinsert and pubupdate and pubdelete and pubtruncate
       and not exists (
         select from pg_publication_rel r where prpubid = p.oid and prrelid = any ($2)
           and coalesce(to_jsonb(r) ->> 'prqual', to_jsonb(r) ->> 'prattrs') is not null
       )
       and $2::oid[] <@ array(select relid from pg_get_publication_tables(pubname::text))
     order by pubname = '${SHARED_NAME}'`,
    [[source, SHARED_NAME], tables.map(({ oid }) => oid)],
  );
  return rows[0];
}

/** Throws a `SetupError` unless `publish` can succeed. */
export async function requirePublishable(client: Client, tables: readonly SourceTable[]): Promise<void> {
  const { rows } = await client.query<{ mayCreate: boolean }>(
    `select has_database_privilege(current_database(), 'create') as "mayCreate"`,
  );
  if ((rows[0]!.mayCreate && tables.every(({ isOwned }) => isOwned)) || (await findPublication(client, tables))) return;
  const { rowCount } = await client.query('select from pg_publication where pubname = $1', [SHARED_NAME]);
  const statement = rowCount
    ? `ALTER PUBLICATION ${SHARED_NAME} SET TABLE ${listOf(tables)}; ALTER PUBLICATION ${SHARED_NAME} SET (publish = 'insert, update, delete, truncate', publish_via_partition_root = true);`
    : creationOf(SHARED_NAME, tables);
  throw new SetupError(
    `User ${escapeIdentifier(client.user!)} may not publish the tables. Run, as their owner: ${statement}`,
  );
}

/** The source must have no publication of its own yet. */
export async function publish(client: Client, tables: readonly SourceTable[], source: string): Promise<Publication> {
  const shared = await findPublication(client, tables);
  if (shared) return shared;
  await client.query(creationOf(source, tables));
  const own = await findPublication(client, tables, source);
  if (own) return own;
  throw new SetupError('One of the tables is a partition of another. Follow only one of the two.');
}

function creationOf(name: string, tables: readonly SourceTable[]): string {
  return `CREATE PUBLICATION ${escapeIdentifier(name)} FOR TABLE ${listOf(tables)} WITH (publish_via_partition_root = true);`;
}

/** A table that merely inherits from one of them may have no key, and its updates would then fail. */
function listOf(tables: readonly SourceTable[]): string {
  return tables.map(({ sqlName }) => `ONLY ${sqlName}`).join(', ');
}
