import type { Stamp } from '../commands/command.js';
import { CELL_WRITE_WORK, Meter, ROW_WRITE_WORK, workOfDelete, workOfText, workOfUpdate } from '../computed/meter.js';
import { NO_STEPS } from '../computed/no-steps.js';
import type { DefinedTable } from '../defined-table.js';
import type { Breach, Violation } from '../rules/constraint.js';
import type { Family } from '../rules/family.js';
import { type Steps, runNow } from '../steps.js';
import type { CellChange } from '../storage/row-store.js';
import { toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { valueIn } from '../values/row.js';
import { describeChange, historiesOf } from './audit.js';
import { Caller } from './caller.js';
import { cascade } from './cascade.js';
import type { Draft } from './draft.js';
import { Journal } from './journal.js';
import { fillNewRow } from './new-row.js';
import { violationsOf } from './violations.js';

const BYTES_PER_AUDIT_ROW = 200;

/**
 * One commit's writes to rows, with all that follows from them: defaults, cascades, computed cells,
 * audit rows and constraints. It writes straight to the draft's tables, and can undo what it wrote to live ones.
 */
export class Transaction {
  readonly draft: Draft;
  readonly meter: Meter;
  readonly caller: Caller;
  /** The order that new columns take in the table that the command fills. */
  columnOrder: { readonly table: DefinedTable; readonly names: readonly string[] | undefined } | undefined;
  readonly #journal: Journal;
  readonly #written = new Set<DefinedTable>();
  readonly #families: Family[] = [];

  constructor(draft: Draft, stamp: Stamp, meter: Meter) {
    this.draft = draft;
    this.meter = meter;
    this.#journal = new Journal(meter);
    this.caller = new Caller(stamp, draft, meter);
  }

  get hasFamilies(): boolean {
    return this.#families.length > 0;
  }

  /** The tables that its writes may have reached. */
  get familyTables(): readonly string[] {
    const families = this.#families;
    return families.length === 1 ? families[0]!.plan.tableNames : families.flatMap(({ plan }) => plan.tableNames);
  }

  /** Gives a table, ready to be written. It is made if there is none. */
  readonly open = (name: string): DefinedTable => {
    const table = this.draft.open(name);
    if (this.#written.has(table)) return table;
    this.#written.add(table);
    if (table.family?.begin(this.meter)) this.#families.push(table.family);
    if (!this.draft.own.has(name) || table.definition.audit) this.#journal.follow(table);
    return table;
  };

  /** Inserts or replaces a row, and returns its slot. `cascade` must follow. */
  *put(table: DefinedTable, rowId: string, values: Columns): Steps<number> {
    const countBefore = table.store.count;
    const slot = this.putAsGiven(table, rowId, values);
    if (table.store.count > countBefore && table.plan?.fillsNewRows)
      yield* fillNewRow(table, slot, this.caller, this.meter);
    return slot;
  }

  /** As `put`, for a table that has no defaults or numbers. */
  putAsGiven({ store }: DefinedTable, rowId: string, values: Columns): number {
    const slot = store.put(rowId, values);
    this.meter.spend(ROW_WRITE_WORK + CELL_WRITE_WORK * Object.keys(values).length);
    return slot;
  }

  update(table: DefinedTable, slot: number, changes: readonly CellChange[]): void {
    this.meter.spend(workOfUpdate(changes));
    table.store.update(slot, changes);
  }

  delete(table: DefinedTable, slot: number): void {
    this.meter.spend(workOfDelete(table.store, slot));
    table.store.deleteAt(slot);
  }

  /** Takes the links' actions for the writes so far. */
  cascade({ family }: DefinedTable, sparesHeldKeys: boolean = false): Steps {
    if (!family || (family.departures.length === 0 && !family.plan.hasComputedKeys)) return NO_STEPS;
    return cascade(family, { meter: this.meter, open: this.open, sparesHeldKeys });
  }

  /** Brings the computed cells that a write is about to read up to date. */
  catchUp({ family }: DefinedTable): Steps {
    return family && !family.isCaughtUp ? family.catchUp(this.meter) : NO_STEPS;
  }

  /** Ends the writes, and returns the first `most` violations. With `inAll`, rows that were not written are tested too. */
  *finish(version: number, most: number, inAll: boolean = false): Steps<Violation[]> {
    if (!this.hasFamilies) return [];
    for (const { plan } of this.#families)
      for (const name of plan.trimmed) if (this.#written.has(this.draft.get(name)!)) yield* this.#trim(this.open(name));
    if (this.#families.some(({ plan }) => plan.trails.size > 0)) yield* this.#audit(version);
    const breaches: Breach[] = [];
    for (const family of this.#families) {
      yield* family.catchUp(this.meter);
      if (!inAll && !family.mayHaveBreaches) continue;
      for (const breach of yield* family.breaches(this.meter, most, inAll)) breaches.push(breach);
    }
    this.meter.spend(0);
    return breaches.length === 0 ? [] : violationsOf(breaches, most, this.caller, this.draft);
  }

  /** Must be called, and with `stands` false undoes the writes to live tables. */
  close(stands: boolean): void {
    if (stands) this.#journal.stop();
    else this.#journal.undo((table) => !this.draft.own.has(table.name));
    for (const family of this.#families) {
      if (!stands && !this.draft.own.has(family.plan.tableNames[0]!)) runNow(family.catchUp(Meter.unbounded()));
      family.forget();
    }
    for (const table of this.#written) {
      table.store.columns.settleOrder(table === this.columnOrder?.table ? this.columnOrder.names : undefined);
      if (stands && table.store.count > 0) table.isBlank = false;
    }
  }

  *#trim(table: DefinedTable): Steps {
    const { store } = table;
    const most = table.definition.keep?.rows ?? Infinity;
    if (store.count > most) this.meter.expect((store.count - most) * ROW_WRITE_WORK);
    while (store.count > most) {
      this.delete(table, store.inserted.slice(0, 1)[0]!);
      yield* this.cascade(table);
      if (this.meter.isPauseDue) yield;
    }
  }

  *#audit(version: number): Steps {
    const { at, claims } = this.caller.stamp;
    const by = valueIn(claims ?? {}, 'sub') ?? null;
    const header = { version, ...(at !== undefined && { at: new Date(at).toISOString() }), ...(by !== null && { by }) };
    const trails = new Set<DefinedTable>();
    for (const history of yield* historiesOf(this.#journal.entries, this.meter)) {
      this.meter.spend(1);
      if (this.meter.isPauseDue) yield;
      const change = describeChange(history);
      if (!change) continue;
      const trail = this.open(history.table.definition.audit!.into);
      this.meter.grow(BYTES_PER_AUDIT_ROW);
      for (const cell of [change.before!, change.after!, change.rowId!, change.table!, by].map(toCell)) {
        this.meter.makeCell(cell, undefined, typeof cell === 'string');
        this.meter.spend(workOfText(cell));
      }
      yield* this.put(trail, trail.generateRowId(), { ...header, ...change });
      trails.add(trail);
    }
    for (const trail of trails) {
      yield* this.#trim(trail);
      yield* this.cascade(trail);
    }
  }
}
