import { RowcastError, nameRow, quote } from '../errors.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';

/** Makes a computed column, unless stored rows have its name. */
export function claimColumn(store: RowStore, table: string, name: string): Column {
  const stored = store.columns.get(name);
  if (!stored || stored.count === 0) return store.columns.acquireComputed(name);
  const rowId = store.rowIdAt(store.inserted.slice(0, store.count).find((slot) => stored.cell(slot) !== undefined)!);
  throw new RowcastError(
    'CONFLICT',
    `${nameRow(table, rowId)} has a stored cell in ${quote(name)}, so that column cannot be computed. Choose another name, or unset the cells first.`,
    { table, rowId, columns: [name] },
  );
}
