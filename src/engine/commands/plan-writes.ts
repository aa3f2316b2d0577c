import { RowcastError, quote } from '../errors.js';
import { rowMatches } from '../filter/compile-filter.js';
import type { Columns } from '../values/json.js';
import type { RowWrite } from './command.js';

/** A write that can no longer fail. Undefined columns delete the row. */
export interface PlannedWrite {
  readonly table: string;
  readonly rowId: string;
  readonly columns: Columns | undefined;
}

type ReadRow = (table: string, rowId: string) => Columns | undefined;

/** Works out a whole transaction before anything is stored, so a refusal has nothing to undo. */
export function planWrites(writes: readonly RowWrite[], readStored: ReadRow): PlannedWrite[] {
  const latestByTable = new Map<string, Map<string, Columns | undefined>>();
  return writes.map((write) => {
    const { table, rowId } = write;
    const latest = latestByTable.get(table) ?? new Map<string, Columns | undefined>();
    const columns = outcomeOf(write, () => (latest.has(rowId) ? latest.get(rowId) : readStored(table, rowId)));
    latestByTable.set(table, latest.set(rowId, columns));
    return { table, rowId, columns };
  });
}

function outcomeOf(write: RowWrite, readCurrent: () => Columns | undefined): Columns | undefined {
  if (write.action === 'put' && write.ifAbsent && readCurrent()) {
    throw new RowcastError('CONFLICT', `${nameRow(write)} exists. Give another id.`);
  }
  const current = write.if || write.action === 'update' ? readCurrent() : undefined;
  if (write.if && !(current && rowMatches(write.if, current))) {
    const fault = current ? 'does not match "if"' : 'does not exist, so "if" cannot hold';
    throw new RowcastError('CONFLICT', `${nameRow(write)} ${fault}. Read the row again, then retry.`);
  }
  if (write.action !== 'update') return write.action === 'put' ? write.columns : undefined;
  if (!current)
    throw new RowcastError('NOT_FOUND', `${nameRow(write)} does not exist. Check rowId, or use addRow to insert it.`);
  const merged = { ...current, ...write.set };
  for (const column of write.unset) delete merged[column];
  return merged;
}

function nameRow({ table, rowId }: RowWrite): string {
  return `Row ${quote(rowId)} of table ${quote(table)}`;
}
