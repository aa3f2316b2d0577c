import type { DefinedTable } from '../defined-table.js';
import type { IndexCache } from '../indexes/index-cache.js';

/** Drops a table's indexes where building them anew costs less than following `rowCount` rows one by one. */
export function spareIndexes(indexes: IndexCache, table: DefinedTable | undefined, rowCount: number): void {
  if (!table || rowCount <= 4096 + table.store.count / 8) return;
  for (const index of [...table.childByKey.values()].toReversed()) if (!table.family?.holds(index)) indexes.drop(index);
}
