import { createHash } from 'node:crypto';
import type { Engine } from '../../engine/engine.js';
import type { Publication } from './publication.js';
import type { SourceTable } from './source-tables.js';

/** The columns of Postgres that are left out, since a computed column had the name first. */
export function shadowedIn(engine: Engine, { name, streamed }: SourceTable): string[] {
  const computed = engine.tables.get(name)?.plan?.computedNames;
  return streamed.map((column) => column.name).filter((column) => computed?.has(column));
}

/**
 * A digest of all that can change rows with no word in the stream: a column that is added, dropped or
 * altered, a partition that is attached or emptied, another history of the server. A copy holds while this stays the same.
 */
export function layoutOf(
  engine: Engine,
  history: string,
  tables: readonly SourceTable[],
  publication: Publication | undefined,
): string {
  const parts = tables.map((table) => {
    const { name, oid, key, streamed, leaves } = table;
    return JSON.stringify([name, oid, key, streamed, leaves.map(({ file }) => file), shadowedIn(engine, table)]);
  });
  const text = JSON.stringify([history, publication, parts.toSorted()]);
  return createHash('sha256').update(text).digest('hex').slice(0, 32);
}
