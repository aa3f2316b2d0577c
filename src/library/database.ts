import { checkString } from '../engine/arguments.js';
import type { Command, Commit, Transact } from '../engine/commands/command.js';
import { DEFAULT_NAME } from '../engine/commands/command-builder.js';
import type { DefinitionChange } from '../engine/definitions/definition.js';
import type { Engine } from '../engine/engine.js';
import type { Violation } from '../engine/rules/constraint.js';
import type { Columns, Json } from '../engine/values/json.js';
import { Connection, checkFunction } from './connection.js';
import { type RowUpdate, Table } from './table.js';
import type { View } from './view.js';

/** One write of a transaction. It has exactly one of `columns`, `set`/`unset`/`compute`, or `delete: true`. */
export interface Write extends RowUpdate {
  /** The default table by default. */
  table?: string;
  rowId: string;
  /** Inserts the row, or replaces all its columns. */
  columns?: Columns;
  /** With `columns`: if the row exists, the write fails with `CONFLICT`. */
  ifAbsent?: boolean;
  delete?: boolean;
}

const engines = new WeakMap<Database, Engine>();

/** @internal Lets a server serve an application's database. */
export function engineOf(database: Database): Engine | undefined {
  return engines.get(database);
}

/** An in-memory database. The five core operations work on the default view of the default table. */
export class Database {
  readonly #connection = new Connection();
  readonly #table = this.table();
  readonly #view = this.#table.view();

  constructor() {
    engines.set(this, this.#connection.engine);
  }

  /** Inserts a row. If the id exists, replaces all its columns; the row keeps its place. */
  addRow(rowId: string, columns: Columns): Commit {
    return this.#table.addRow(rowId, columns);
  }

  /** Replaces the order. Equal rows keep insertion order, and rows with no value come last. */
  sortBy(column: string, ascending: boolean = true): View {
    return this.#view.sortBy(column, ascending);
  }

  /** Adds the filter "`column` equals `value`". */
  filterWhere(column: string, value: Json): View {
    return this.#view.filterWhere(column, value);
  }

  /** Removes all filters, and keeps the order. */
  clearFilters(): View {
    return this.#view.clearFilters();
  }

  /** One `column=value …` line for each visible row, in order. */
  getView(): string[] {
    return this.#view.getView();
  }

  /** Grows by one with each commit, in any table. */
  get version(): number {
    return this.#connection.readUntracked().version;
  }

  /** The tables that have been written, ascending by name. */
  get tables(): Table[] {
    return this.#connection.readUntracked().tableNames.map((name) => this.table(name));
  }

  table(name: string = DEFAULT_NAME): Table {
    return new Table(this.#connection, checkString(name, 'table'));
  }

  /** Applies all of the writes as one commit, or none of them. Each sees those before it. */
  transact(writes: readonly Write[]): Commit {
    return this.#connection.commit(this.#connection.commands.transact(writes));
  }

  /** The constraints that these writes would break. Nothing is written. */
  validate(writes: readonly Write[]): Violation[] {
    const command = this.#connection.commands.transact(writes) as Command & Transact;
    return this.#connection.readUntracked().validate({ ...command, stamp: { at: Date.now() } });
  }

  /** One commit. In each definition, a part that is given replaces that part, null clears it, and one left out stays. */
  define(tables: readonly DefinitionChange[]): Commit {
    return this.#connection.commit(this.#connection.commands.define(tables));
  }

  /**
   * A live query. Calls `listener` with the result of `read` at once, and after each commit that
   * changes the result's JSON. `read` must not write. Returns the function that stops it.
   */
  watch<Result>(read: () => Result, listener: (result: Result) => void): () => void {
    checkFunction(read, 'read');
    checkFunction(listener, 'listener');
    let shownJson: string | undefined;
    return this.#connection.follow(read, (result) => {
      const json = JSON.stringify([result]);
      if (json === shownJson) return;
      shownJson = json;
      listener(result);
    });
  }
}
