import { checkId, checkString } from '../engine/arguments.js';
import type { Commit } from '../engine/commands/command.js';
import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import type { Filter } from '../engine/filter/filter.js';
import type { ColumnInfo, TableState } from '../engine/table.js';
import type { Columns, Row } from '../engine/values/json.js';
import type { Connection } from './connection.js';
import { View } from './view.js';

export interface RowUpdate {
  /** Cells to add or replace. */
  set?: Columns;
  /** Columns to remove from the row. */
  unset?: readonly string[];
  /** Unless the row exists and matches this, the write fails with `CONFLICT`. */
  if?: Filter;
}

/** A table by name. It reads as empty until it is first written. */
export class Table {
  readonly name: string;
  readonly #connection: Connection;

  /** @internal */
  constructor(connection: Connection, name: string) {
    this.#connection = connection;
    this.name = name;
  }

  get count(): number {
    return this.#state()?.store.count ?? 0;
  }

  /** The columns that some row has, ascending by name. */
  get columns(): ColumnInfo[] {
    return this.#state()?.columns ?? [];
  }

  /** The views that have been written, ascending by name. */
  get views(): View[] {
    return this.#state()?.viewNames.map((name) => this.view(name)) ?? [];
  }

  view(name: string = DEFAULT_NAME): View {
    return new View(this.#connection, { table: this.name, view: checkString(name, 'view') });
  }

  row(rowId: string): Row | null {
    return this.#connection.readUntracked().row(this.name, checkId(rowId, 'rowId'));
  }

  /** Inserts a row. If the id exists, replaces all its columns; the row keeps its place. */
  addRow(rowId: string, columns: Columns): Commit {
    return this.#connection.engine.apply(this.#connection.commands.addRow(this.name, rowId, columns));
  }

  /** As `addRow` for each row, in one commit. */
  addRows(rows: readonly Row[]): Commit {
    return this.#connection.engine.apply(this.#connection.commands.addRows(this.name, rows));
  }

  /** Changes only the cells named. Throws `NOT_FOUND` if the row is absent. */
  updateRow(rowId: string, update: RowUpdate): Commit {
    return this.#connection.engine.apply(this.#connection.commands.updateRow(this.name, rowId, update));
  }

  /** Succeeds also if the row is absent. */
  deleteRow(rowId: string): Commit {
    return this.#connection.engine.apply(this.#connection.commands.deleteRow(this.name, rowId));
  }

  /** Removes the rows and the views. */
  drop(): Commit {
    return this.#connection.engine.apply(this.#connection.commands.dropTable(this.name));
  }

  #state(): TableState | undefined {
    return this.#connection.readUntracked().tables.get(this.name);
  }
}
