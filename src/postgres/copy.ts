import { type Client, Query, type QueryArrayConfig, escapeIdentifier } from 'pg';
import { CopyNeeded, SetupError, codeOf } from './errors.js';
import { parseLsn } from './lsn.js';
import type { ChangeList } from './rows/change-list.js';
import type { RowReader, Tuple } from './rows/row-reader.js';
import type { SourceTable } from './setup/source-tables.js';

const NO_FREE_SLOT = '53400';

/**
 * Makes the slot, and begins a transaction that sees the database exactly as it is where the slot's
 * stream begins. Postgres first waits for the transactions under way. Returns that position.
 */
export async function beginCopy(replication: Client, source: string, isTemporary: boolean): Promise<bigint> {
  await replication.query('begin read only isolation level repeatable read');
  try {
    const { rows } = await replication.query<{ consistent_point: string }>(
      `CREATE_REPLICATION_SLOT ${escapeIdentifier(source)} ${isTemporary ? 'TEMPORARY' : ''} LOGICAL pgoutput USE_SNAPSHOT`,
    );
    return parseLsn(rows[0]!.consistent_point);
  } catch (error) {
    if (codeOf(error) !== NO_FREE_SLOT) throw error;
    throw new SetupError(
      'Postgres has no replication slot to spare. Drop one that is unused, or raise max_replication_slots. To list them, run: SELECT slot_name, active FROM pg_replication_slots;',
    );
  }
}

/** Keeps the tables from being altered until the copy ends. Writes to their rows go on. */
export async function holdStill(replication: Client, tables: readonly SourceTable[]): Promise<void> {
  await replication.query(`lock table ${tables.map(fromClauseOf).join(', ')} in access share mode`);
  // A table that was emptied or rewritten just before the lock looks empty to the snapshot.
  const names = tables.flatMap(({ leaves }) => leaves.map(({ sqlName }) => replication.escapeLiteral(sqlName)));
  const { rowCount } = await replication.query(
    `select from pg_class where oid = any (array[${names.join(', ')}]::regclass[]) and relfilenode <> pg_relation_filenode(oid)`,
  );
  if (rowCount) throw new CopyNeeded('a table was rewritten as the copy began');
}

/** Reads the table in the order of its key, which so becomes its insertion order. */
export function copyTable(replication: Client, reader: RowReader, into: ChangeList, onRow: () => void): Promise<void> {
  const { table } = reader;
  const columns = table.streamed.map(({ name }) => escapeIdentifier(name));
  const config: QueryArrayConfig = {
    text: `select ${columns.join(', ')} from ${fromClauseOf(table)} order by ${table.key.map(escapeIdentifier).join(', ')}`,
    rowMode: 'array',
    types: { getTypeParser: () => String },
  };
  into.clear(reader);
  return new Promise((resolve, reject) => {
    let hasFailed = false;
    const query = new Query(config).on('error', reject).on('end', () => resolve());
    query.on('row', (tuple: Tuple) => {
      if (hasFailed) return;
      try {
        into.insert(reader, tuple);
        onRow();
      } catch (error) {
        hasFailed = true;
        reject(error as Error);
      }
    });
    replication.query(query);
  });
}

function fromClauseOf({ kind, sqlName }: SourceTable): string {
  return kind === 'p' ? sqlName : `only ${sqlName}`;
}
