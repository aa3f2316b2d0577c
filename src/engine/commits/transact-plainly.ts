import { type Command, type Transact, tablesOf } from '../commands/command.js';
import type { DefinedTable } from '../defined-table.js';
import { changesOf } from './row-writer.js';

type Tables = ReadonlyMap<string, DefinedTable>;

/** Whether nothing can refuse the writes, so that they need no journal: they have no conditions, and their tables no rules. */
export function isPlainTransact({ writes, stamp }: Command & Transact, tables: Tables): boolean {
  if (stamp?.role !== undefined) return false;
  let hasDeleted = false;
  for (const write of writes) {
    const table = tables.get(write.table);
    if (!table || table.family || table.following || write.if) return false;
    if (write.action === 'delete') hasDeleted = true;
    else if (write.action === 'put' ? write.ifAbsent : write.compute) return false;
    else if (write.action === 'update' && (hasDeleted || table.store.slotOf(write.rowId) < 0)) return false;
  }
  return true;
}

/** Returns the names of the tables. */
export function transactPlainly(command: Transact, tables: Tables): string[] {
  const { writes } = command;
  for (const write of writes) {
    const { store } = tables.get(write.table)!;
    if (write.action === 'put') store.put(write.rowId, write.columns);
    else if (write.action === 'delete') store.delete(write.rowId);
    else store.update(store.slotOf(write.rowId), changesOf(write));
  }
  const names = writes.length === 1 ? [writes[0]!.table] : tablesOf(command);
  for (const name of names) {
    const table = tables.get(name)!;
    table.store.columns.settleOrder();
    if (table.store.count > 0) table.isBlank = false;
  }
  return names;
}
