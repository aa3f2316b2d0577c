import { type Client, escapeIdentifier } from 'pg';
import { quote } from '../../engine/errors.js';
import { SetupError } from '../errors.js';
import { type CatalogColumn, type CatalogTable, readCatalog } from './catalog.js';

/** A table of Postgres that can be followed. */
export interface SourceTable extends CatalogTable {
  /** Its name in Rowcast. */
  readonly name: string;
  /** The columns that the stream has, which generated ones are not. */
  readonly streamed: readonly CatalogColumn[];
  /** The columns that give a row its id. */
  readonly key: readonly string[];
}

/** Throws a `SetupError` unless each table can be copied, and published with no harm to its writers. */
export async function readSourceTables(client: Client, names: readonly string[]): Promise<SourceTable[]> {
  const found = await readCatalog(client, names);
  return names.map((name, at) => {
    const table = found[at];
    if (!table) {
      throw new SetupError(
        `Postgres has no table ${quote(name)} in database ${quote(client.database!)}. Name it as schema.table if it is off the search path. To list the tables, run: SELECT schemaname, tablename FROM pg_tables;`,
        name,
      );
    }
    const first = found.findIndex((other) => other?.oid === table.oid);
    if (first < at) throw new SetupError(`${quote(names[first]!)} and ${quote(name)} are one table. Follow it once.`);
    const key = keyOf(name, table);
    requireRights(table, escapeIdentifier(client.user!));
    return { ...table, name, key, streamed: table.columns.filter(({ isGenerated }) => !isGenerated) };
  });
}

export function uniqueKeysOf(tables: readonly SourceTable[]): string[][][] {
  return tables.map(({ indexes }) => indexes.map(({ columns }) => columns));
}

function keyOf(name: string, { sqlName, kind, columns, indexes, leaves }: CatalogTable): string[] {
  const unfit = (message: string): SetupError => new SetupError(message, name);
  if (kind !== 'r' && kind !== 'p')
    throw unfit(`${sqlName} is not a table, so Postgres sends no changes for it. Follow the tables that it reads.`);
  const key =
    indexes.find(({ isPrimary }) => isPrimary) ?? indexes.find(({ isIdentity }) => isIdentity && kind === 'r');
  if (!key) {
    throw unfit(
      `Table ${sqlName} has no primary key to give its rows ids. Run, with its own columns: ALTER TABLE ${sqlName} ADD PRIMARY KEY (id);`,
    );
  }
  if (key.isDeferrable) {
    throw unfit(
      `The primary key of ${sqlName} is deferrable, so two rows can share it for a while. Drop it, and run: ALTER TABLE ${sqlName} ADD PRIMARY KEY (${key.columns.map(escapeIdentifier).join(', ')});`,
    );
  }
  if (columns.some((column) => column.isGenerated && key.columns.includes(column.name)))
    throw unfit(`The key of ${sqlName} has a generated column, which Postgres does not send. Give it another key.`);
  for (const leaf of leaves) {
    if (!leaf.isLogged)
      throw unfit(`Postgres does not log changes to ${leaf.sqlName}. Run: ALTER TABLE ${leaf.sqlName} SET LOGGED;`);
    const sendsKey = key.isPrimary ? leaf.identity === 'd' || leaf.isIdentityPrimary : leaf.identity === 'i';
    if (sendsKey || leaf.identity === 'f') continue;
    throw unfit(
      `The replica identity of ${leaf.sqlName} is not its primary key. Run: ALTER TABLE ${leaf.sqlName} REPLICA IDENTITY DEFAULT;`,
    );
  }
  return key.columns;
}

function requireRights({ sqlName, isReadable, hasPolicies }: CatalogTable, user: string): void {
  if (!isReadable)
    throw new SetupError(`User ${user} may not read ${sqlName}. Run: GRANT SELECT ON ${sqlName} TO ${user};`);
  if (hasPolicies)
    throw new SetupError(`Row security hides rows of ${sqlName} from user ${user}. Run: ALTER ROLE ${user} BYPASSRLS;`);
}
