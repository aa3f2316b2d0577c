import { CELL_WRITE_WORK, type Meter } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import type { Steps } from '../steps.js';
import { type Cell, fromCell, isSameCell } from '../values/cell.js';
import type { Columns, Json } from '../values/json.js';
import type { JournalEntry } from './journal.js';

/** A row as it was when the commit began. */
export interface RowHistory {
  readonly table: DefinedTable;
  readonly rowId: string;
  readonly existed: boolean;
  readonly old: Map<string, Cell | undefined>;
  /** Whether `old` has every cell that the row had. Otherwise the others are unchanged. */
  isWhole: boolean;
}

/** One for each row of an audited table that was written, in the order of their first writes. */
export function* historiesOf(entries: readonly JournalEntry[], meter: Meter): Steps<RowHistory[]> {
  const histories: RowHistory[] = [];
  const byTable = new Map<DefinedTable, Map<string, RowHistory>>();
  for (const entry of entries) {
    const { table, rowId, action } = entry;
    if (!table.definition.audit) continue;
    if (!byTable.has(table)) byTable.set(table, new Map());
    let history = byTable.get(table)!.get(rowId);
    if (!history) {
      history = { table, rowId, existed: action !== 'insert', old: new Map(), isWhole: action === 'insert' };
      byTable.get(table)!.set(rowId, history);
      histories.push(history);
    }
    if (history.isWhole || action === 'insert') continue;
    for (const [name, cell] of entry.old) if (!history.old.has(name)) history.old.set(name, cell);
    history.isWhole = action === 'delete';
    meter.spend(CELL_WRITE_WORK * (1 + entry.old.length));
    if (meter.isPauseDue) yield;
  }
  return histories;
}

/** The cells of an audit row that tell the change. Undefined if there was none. */
export function describeChange({ table, rowId, existed, old, isWhole }: RowHistory): Columns | undefined {
  const { store } = table;
  const slot = store.slotOf(rowId);
  const names = new Set(old.keys());
  if (isWhole && slot >= 0) for (const { name } of store.shapeAt(slot).columnsAt(slot)) names.add(name);
  const before: [string, Json][] = [];
  const after: [string, Json][] = [];
  for (const name of table.definition.audit!.columns ?? names) {
    const was = old.get(name);
    const is = slot < 0 ? undefined : store.columns.get(name)?.cell(slot);
    if (!names.has(name) || isSameCell(was, is)) continue;
    if (was !== undefined) before.push([name, fromCell(was)]);
    if (is !== undefined) after.push([name, fromCell(is)]);
  }
  const action = existed ? (slot < 0 ? 'delete' : 'update') : 'insert';
  if (action === 'insert' ? slot < 0 : action === 'update' && before.length + after.length === 0) return undefined;
  return { table: table.name, rowId, action, before: Object.fromEntries(before), after: Object.fromEntries(after) };
}
