import type { SourceChange, SourcePut, SourceUpdate } from '../commands/follow.js';
import { ROW_WRITE_WORK } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import type { Steps } from '../steps.js';
import { STORED_CELLS } from '../storage/projection.js';
import type { CellChange } from '../storage/row-store.js';
import { toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import type { Transaction } from './transaction.js';

/** Makes the changes of a `follow` command. */
export class SourceWriter {
  readonly #transaction: Transaction;
  /**
   * By slot, 1 for the rows of a cleared table that have not been put again. They go last, so a row
   * that comes back keeps its place and its children, and subscribers and audit trails see only what differs.
   */
  readonly #cleared = new Map<DefinedTable, Uint8Array>();

  constructor(transaction: Transaction) {
    this.#transaction = transaction;
  }

  *write(changes: readonly SourceChange[]): Steps {
    const { meter, open } = this.#transaction;
    for (const change of changes) {
      const table = open(change.table);
      if (change.action === 'put') yield* this.#putRows(table, change);
      else if (change.action === 'update') yield* this.#update(table, change);
      else if (change.action === 'delete') yield* this.#delete(table, table.store.slotOf(change.rowId));
      else this.#clear(table);
      if (meter.isPauseDue) yield;
    }
    for (const [table, isCleared] of this.#cleared) {
      for (const slot of table.store.inserted.slice(0, table.store.count)) {
        if (isCleared[slot]) yield* this.#delete(table, slot);
        else meter.spend(1);
        if (meter.isPauseDue) yield;
      }
    }
  }

  *#putRows(table: DefinedTable, { rowIds, rows }: Pick<SourcePut, 'rowIds' | 'rows'>): Steps {
    const transaction = this.#transaction;
    const isCleared = this.#cleared.get(table);
    for (let at = 0; at < rows.length; at++) {
      const slot = yield* transaction.put(table, rowIds[at]!, withoutComputed(table, rows[at]!));
      if (isCleared && slot < isCleared.length) isCleared[slot] = 0;
      if (table.family) yield* transaction.cascade(table);
      if (transaction.meter.isPauseDue) yield;
    }
  }

  *#update(table: DefinedTable, { rowId, was = rowId, set }: SourceUpdate): Steps {
    const { store } = table;
    const slot = store.slotOf(was);
    if (slot >= 0 && was === rowId) {
      const cells = Object.entries(withoutComputed(table, set));
      const changes = cells.map(([name, value]): CellChange => [name, toCell(value)]);
      this.#transaction.update(table, slot, changes);
      return yield* this.#transaction.cascade(table);
    }
    const kept = slot < 0 ? {} : store.rowAt(slot, STORED_CELLS).columns;
    yield* this.#putRows(table, { rowIds: [rowId], rows: [{ ...kept, ...set }] });
    yield* this.#delete(table, slot);
  }

  *#delete(table: DefinedTable, slot: number): Steps {
    if (slot < 0) return;
    this.#transaction.delete(table, slot);
    if (table.family) yield* this.#transaction.cascade(table, true);
  }

  #clear(table: DefinedTable): void {
    this.#transaction.meter.expect(table.store.count * ROW_WRITE_WORK);
    this.#cleared.set(table, new Uint8Array(table.store.slotCount).fill(1));
  }
}

/** A computed column keeps its name when the source gains a column of the same one. */
function withoutComputed({ plan }: DefinedTable, row: Columns): Columns {
  if (!plan?.computed.some(({ column }) => Object.hasOwn(row, column))) return row;
  return Object.fromEntries(Object.entries(row).filter(([name]) => !plan.computedNames.has(name)));
}
