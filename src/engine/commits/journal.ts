import { type Meter, workOfText } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import type { Column } from '../storage/column.js';
import type { CellChange, RowObserver } from '../storage/row-store.js';

const BYTES_PER_ENTRY = 100;
const BYTES_PER_OLD_CELL = 64;

/** One write to stored cells, with what it takes to undo it. */
export interface JournalEntry {
  readonly table: DefinedTable;
  readonly rowId: string;
  readonly action: 'insert' | 'update' | 'delete';
  readonly old: readonly CellChange[];
  readonly arrival: number;
  /** Where no audit trail needs their ids, one entry stands for a run of inserts. */
  count: number;
}

/** The stored cells that a commit has changed, in order. Computed cells are not in it, since they follow the others. */
export class Journal {
  readonly entries: JournalEntry[] = [];
  readonly #meter: Meter;
  readonly #recorders: Recorder[] = [];

  constructor(meter: Meter) {
    this.#meter = meter;
  }

  /** Records the table's writes from now on. */
  follow(table: DefinedTable): void {
    this.#recorders.push(new Recorder(table, this.entries, this.#meter));
  }

  stop(): void {
    for (const recorder of this.#recorders) recorder.stop();
  }

  /** Going backward, each deleted row gets back the very slot that it had. */
  undo(isLive: (table: DefinedTable) => boolean): void {
    this.stop();
    for (let entry = this.entries.pop(); entry; entry = this.entries.pop()) {
      if (!isLive(entry.table)) continue;
      const { store } = entry.table;
      if (entry.action === 'delete') store.undelete(entry.rowId, entry.old, entry.arrival);
      else if (entry.action === 'update') store.update(store.slotOf(entry.rowId), entry.old);
      else
        for (const slot of store.inserted.slice(store.count - entry.count, store.count).reverse()) store.deleteAt(slot);
    }
    for (const recorder of this.#recorders) recorder.resetCounters();
  }
}

const NO_COLUMNS: readonly Column[] = [];

class Recorder implements RowObserver {
  readonly stop: () => void;
  readonly #table: DefinedTable;
  readonly #entries: JournalEntry[];
  readonly #meter: Meter;
  readonly #isAudited: boolean;
  readonly #lastGeneratedId: number;
  readonly #highest: Map<string, number> | undefined;

  constructor(table: DefinedTable, entries: JournalEntry[], meter: Meter) {
    this.#table = table;
    this.#entries = entries;
    this.#meter = meter;
    this.#isAudited = table.plan?.definition.audit !== undefined;
    this.#lastGeneratedId = table.lastGeneratedId;
    this.#highest = table.highest.size > 0 ? new Map(table.highest) : undefined;
    this.stop = table.store.observe(this);
  }

  beforeWrite(slot: number, whole: boolean): void {
    const { store } = this.#table;
    if (whole) this.#record('delete', slot, store.shapeAt(slot).columnsAt(slot));
    else if (store.changed[0]!.kind === 'stored') this.#record('update', slot, store.changed);
  }

  afterWrite(slot: number, whole: boolean): void {
    if (!whole) return;
    const last = this.#entries[this.#entries.length - 1];
    if (!this.#isAudited && last?.action === 'insert' && last.table === this.#table) last.count++;
    else this.#record('insert', slot, NO_COLUMNS);
  }

  resetCounters(): void {
    this.#table.lastGeneratedId = this.#lastGeneratedId;
    this.#table.highest = this.#highest ?? new Map<string, number>();
  }

  #record(action: JournalEntry['action'], slot: number, columns: readonly Column[]): void {
    const table = this.#table;
    const old = columns.map((column): CellChange => [column.name, column.cell(slot)]);
    for (const change of old) this.#meter.setAside(1 + workOfText(change[1]));
    // Only an audited table is recorded on every server, so only its entries may count.
    if (this.#isAudited) this.#meter.owe(BYTES_PER_ENTRY + BYTES_PER_OLD_CELL * old.length);
    this.#entries.push({
      table,
      rowId: table.store.rowIdAt(slot),
      action,
      old,
      arrival: table.store.arrivals[slot]!,
      count: 1,
    });
  }
}
