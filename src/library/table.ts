import { checkId, checkList, checkString } from '../engine/arguments.js';
import type { Affected, Commit, Inserted } from '../engine/commands/command.js';
import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import type { DefinedTable, PlacedColumn } from '../engine/defined-table.js';
import type { TableDefinition } from '../engine/definitions/definition.js';
import { type Filter, checkOperand } from '../engine/filter/filter.js';
import { defaultEngineLimits } from '../engine/limits.js';
import { TableReader } from '../engine/read/table-reader.js';
import { runNow } from '../engine/steps.js';
import type { ColumnInfo } from '../engine/table.js';
import { type Columns, type Json, type Row, isFlatRow } from '../engine/values/json.js';
import type { Connection } from './connection.js';
import { ReadonlyView } from './readonly-view.js';
import { View } from './view.js';

export interface RowUpdate {
  /** Cells to add or replace. */
  set?: Columns;
  /** Columns to remove from the row. */
  unset?: readonly string[];
  /** Expressions by column, over the row as it was: `{ hits: 'hits + 1' }`. */
  compute?: Readonly<Record<string, string>>;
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

  /** The columns that are defined or that some row has, in the table's own order. */
  get orderedColumns(): PlacedColumn[] {
    return this.#state()?.orderedColumns ?? [];
  }

  /** In the shape that `define` takes. */
  get definition(): TableDefinition {
    return structuredClone(this.#state()?.definition ?? { table: this.name });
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

  /** The row that has these values in the columns of a unique key. */
  rowByKey(key: string, values: readonly Json[]): Row | null {
    const checked = checkList(values, 'values', (value, name) => checkOperand(value, name, defaultEngineLimits));
    return this.#read((table) => table.rowByKey(checkString(key, 'key'), checked));
  }

  parent(rowId: string, link: string): Row | null {
    this.#connection.readUntracked();
    return this.#read((table) => table.parent(checkId(rowId, 'rowId'), checkString(link, 'link')).row);
  }

  /** `link` is the link's `children` name. The view goes on showing the rows that point to the row's present key. */
  children(rowId: string, link: string): ReadonlyView {
    this.#connection.readUntracked();
    const query = this.#read((table) => table.children(checkId(rowId, 'rowId'), checkString(link, 'link')));
    return new ReadonlyView(this.#connection, query);
  }

  /** Inserts a row. If the id exists, replaces all its columns; the row keeps its place. */
  addRow(rowId: string, columns: Columns): Commit {
    const { engine, commands } = this.#connection;
    const isPlain = typeof rowId === 'string' && isFlatRow(columns);
    return (
      (isPlain && engine.putRow(this.name, rowId, columns)) ||
      this.#connection.commit(commands.addRow(this.name, rowId, columns))
    );
  }

  /** As `addRow` for each row, in one commit. */
  addRows(rows: readonly Row[]): Commit {
    return this.#connection.commit(this.#connection.commands.addRows(this.name, rows));
  }

  /** Inserts rows under ids that the table makes up. */
  insertRows(rows: readonly Columns[]): Inserted {
    return this.#connection.commit(runNow(this.#connection.commands.insertRowsInSteps(this.name, rows))) as Inserted;
  }

  /** Changes only the cells named. Throws `NOT_FOUND` if the row is absent. */
  updateRow(rowId: string, update: RowUpdate): Commit {
    return this.#connection.commit(this.#connection.commands.updateRow(this.name, rowId, update));
  }

  /** Succeeds also if the row is absent. */
  deleteRow(rowId: string): Commit {
    return this.#connection.commit(this.#connection.commands.deleteRow(this.name, rowId));
  }

  /** As `updateRow` for each row that passes `where`, in one commit. */
  updateRows(where: Filter, update: Omit<RowUpdate, 'if'>): Affected {
    return this.#connection.commit(this.#connection.commands.updateRows(this.name, where, update)) as Affected;
  }

  deleteRows(where: Filter): Affected {
    return this.#connection.commit(this.#connection.commands.deleteRows(this.name, where)) as Affected;
  }

  /** Removes the rows, the views and the definition. */
  drop(): Commit {
    return this.#connection.commit(this.#connection.commands.dropTable(this.name));
  }

  #read<Result>(read: (table: TableReader) => Result): Result {
    return this.#connection.read((reading) => read(new TableReader(reading, this.name)));
  }

  #state(): DefinedTable | undefined {
    return this.#connection.readUntracked().tables.get(this.name);
  }
}
