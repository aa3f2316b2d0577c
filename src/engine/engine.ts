import { changeView } from './commands/change-view.js';
import {
  type Command,
  type Commit,
  type PutRows,
  type Transact,
  type ViewCommand,
  tablesOf,
} from './commands/command.js';
import { planWrites } from './commands/plan-writes.js';
import { IndexCache } from './indexes/index-cache.js';
import { HEAVY_SLICE, type Steps, inSlices } from './steps.js';
import { BLANK_VIEW, TableState } from './table.js';
import type { Row } from './values/json.js';
import { compareText } from './values/text.js';

/** Hears of each commit, with the tables that it wrote. It must not throw. */
export type CommitListener = (tables: readonly string[]) => void;

const ROWS_BETWEEN_INDEX_CHECKS = 1024;
const FEWEST_STAGED_ROWS = 20_000;

/** The whole database. The same commands in the same order always give the same state. */
export class Engine {
  version = 0;
  readonly indexes: IndexCache = new IndexCache();
  readonly listeners = new Set<CommitListener>();
  #tables = new Map<string, TableState>();
  #rowsSinceIndexCheck = 0;

  get tables(): ReadonlyMap<string, TableState> {
    return this.#tables;
  }

  get tableNames(): string[] {
    return [...this.#tables.keys()].toSorted(compareText);
  }

  row(table: string, rowId: string): Row | null {
    const store = this.#tables.get(table)?.store;
    const slot = store?.slotOf(rowId) ?? -1;
    return slot < 0 ? null : store!.rowAt(slot);
  }

  /** All or nothing: a refusal throws a `RowcastError` and leaves even `version` as it was. */
  apply(command: Command): Commit {
    if (command.type === 'putRows') this.#putRows(command);
    else if (command.type === 'transact') this.#transact(command);
    else if (command.type === 'dropTable') this.#setTable(command.table, undefined);
    else this.#changeView(command);
    return this.#publish(this.version + 1, tablesOf(command));
  }

  /** As `apply`, but a large batch goes into a copy of its table, so that reads go on meanwhile. */
  *applyInSteps(command: Command): Steps<Commit> {
    if (command.type !== 'putRows') return this.apply(command);
    const { version } = this;
    const current = this.#tables.get(command.table);
    const isLarge = command.rows.length >= FEWEST_STAGED_ROWS;
    if (!isLarge || (current && command.onlyIfNew)) return this.apply(command);

    const staged = current ? new TableState(yield* current.store.clone(), current.views) : new TableState();
    if (this.version !== version) return this.apply(command);
    staged.lastGeneratedId = current?.lastGeneratedId ?? 0;
    reserveFor(staged, command);
    yield* inSlices(command.rows.length, HEAVY_SLICE, (from, to) => putSlice(staged, command, from, to));
    // An application that shares this engine may have written at a pause, and the copy lacks that.
    if (this.version !== version) return this.apply(command);
    this.#setTable(command.table, staged);
    return this.#publish(version + 1, [command.table]);
  }

  /** Replaces everything at once, as when a snapshot is loaded. */
  replace(version: number, tables: ReadonlyMap<string, TableState>): void {
    const names = new Set([...this.#tables.keys(), ...tables.keys()]);
    for (const name of names) this.#setTable(name, tables.get(name));
    this.#publish(version, [...names]);
  }

  #publish(version: number, tables: readonly string[]): Commit {
    this.version = version;
    for (const listener of this.listeners) listener(tables);
    return { version };
  }

  #setTable(name: string, table: TableState | undefined): void {
    const old = this.#tables.get(name);
    if (old) this.indexes.dropChildren(old);
    if (table) this.#tables.set(name, table);
    else this.#tables.delete(name);
  }

  #writableTable(name: string): TableState {
    if (!this.#tables.has(name)) this.#tables.set(name, new TableState());
    return this.#tables.get(name)!;
  }

  #putRows(command: PutRows): void {
    if (command.onlyIfNew && this.#tables.has(command.table)) return;
    const table = this.#writableTable(command.table);
    const count = command.rows.length;
    // Building an index anew costs less than following so many rows one by one.
    if (count > 4096 + table.store.count / 8) this.indexes.dropChildren(table);
    this.#noteWrites(count);
    reserveFor(table, command);
    putSlice(table, command, 0, count);
  }

  #transact({ writes }: Transact): void {
    const planned = planWrites(writes, (table, rowId) => this.row(table, rowId)?.columns);
    this.#noteWrites(planned.length);
    for (const { table, rowId, columns } of planned) {
      if (columns) this.#writableTable(table).store.put(rowId, columns);
      else this.#tables.get(table)?.store.delete(rowId);
    }
  }

  #changeView(command: ViewCommand): void {
    if (command.type === 'dropView') {
      this.#tables.get(command.table)?.views.delete(command.view);
      return;
    }
    const { views } = this.#writableTable(command.table);
    views.set(command.view, changeView(views.get(command.view) ?? BLANK_VIEW, command));
  }

  #noteWrites(count: number): void {
    this.#rowsSinceIndexCheck += count;
    if (this.#rowsSinceIndexCheck < ROWS_BETWEEN_INDEX_CHECKS) return;
    this.#rowsSinceIndexCheck = 0;
    this.indexes.dropOutworn();
  }
}

/** Rows with ids may all be updates, so only the least that the table will hold is reserved. */
function reserveFor({ store }: TableState, { rowIds, rows }: PutRows): void {
  store.reserve(rowIds ? rows.length : store.count + rows.length);
}

function putSlice(table: TableState, { rowIds, rows }: PutRows, from: number, to: number): void {
  for (let at = from; at < to; at++) table.store.put(rowIds ? rowIds[at]! : table.generateRowId(), rows[at]!);
}
