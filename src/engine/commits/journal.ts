import type { DefinedTable } from '../defined-table.js';
import { STORED_CELLS } from '../storage/projection.js';
import type { CellChange } from '../storage/row-store.js';
import type { Columns } from '../values/json.js';

/** One write to stored cells, with what it takes to undo it. */
export type JournalEntry = { readonly table: DefinedTable; readonly rowId: string } & (
  | { readonly action: 'insert' }
  | { readonly action: 'update'; readonly old: readonly CellChange[] }
  | { readonly action: 'delete'; readonly old: Columns; readonly arrival: number }
);

/** The stored cells that a commit has changed, in order. Computed cells are not in it, since they follow the others. */
export class Journal {
  readonly entries: JournalEntry[] = [];
  readonly #stops: (() => void)[] = [];
  readonly #counterResets: (() => void)[] = [];

  /** Records the table's writes from now on. */
  follow(table: DefinedTable): void {
    const { store, lastGeneratedId } = table;
    const highest = table.highest.size > 0 ? [...table.highest] : [];
    this.#counterResets.push(() => {
      table.lastGeneratedId = lastGeneratedId;
      table.highest = new Map(highest);
    });
    const beforeWrite = (slot: number, whole: boolean): void => {
      if (whole) {
        const { rowId, columns } = store.rowAt(slot, STORED_CELLS);
        this.entries.push({ table, rowId, action: 'delete', old: columns, arrival: store.arrivals[slot]! });
      } else if (store.changed[0]!.kind === 'stored') {
        const old = store.changed.map((column): CellChange => [column.name, column.cell(slot)]);
        this.entries.push({ table, rowId: store.rowIdAt(slot), action: 'update', old });
      }
    };
    const afterWrite = (slot: number, whole: boolean): void => {
      if (whole) this.entries.push({ table, rowId: store.rowIdAt(slot), action: 'insert' });
    };
    this.#stops.push(store.observe({ beforeWrite, afterWrite }));
  }

  stop(): void {
    while (this.#stops.length > 0) this.#stops.pop()!();
  }

  /** Going backward, each deleted row gets back the very slot that it had. */
  undo(isLive: (table: DefinedTable) => boolean): void {
    this.stop();
    for (let entry = this.entries.pop(); entry; entry = this.entries.pop()) {
      if (!isLive(entry.table)) continue;
      const { store } = entry.table;
      if (entry.action === 'delete') store.put(entry.rowId, entry.old, entry.arrival);
      else if (entry.action === 'update') store.update(store.slotOf(entry.rowId), entry.old);
      else store.deleteAt(store.slotOf(entry.rowId));
    }
    for (const reset of this.#counterResets) reset();
  }
}
