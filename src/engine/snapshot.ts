import type { Engine } from './engine.js';
import { RowSnapshot } from './storage/row-snapshot.js';
import type { RowStore } from './storage/row-store.js';
import { TableState, type ViewDefinition } from './table.js';
import type { Row } from './values/json.js';

/** One piece of a database's state, as plain data. Logs store these, so shapes never change. */
export type SnapshotPart =
  | { type: 'table'; table: string; rowCount: number; lastGeneratedId: number }
  | ({ type: 'view'; table: string; view: string } & ViewDefinition)
  | { type: 'rows'; table: string; rows: Row[] };

/** The whole database at one version, to be read at leisure while writes go on. */
export class DatabaseSnapshot {
  readonly version: number;
  readonly #tables: { table: string; lastGeneratedId: number; views: [string, ViewDefinition][]; rows: RowSnapshot }[];

  constructor(engine: Engine) {
    this.version = engine.version;
    this.#tables = [...engine.tables].map(([table, { store, views, lastGeneratedId }]) => ({
      table,
      lastGeneratedId,
      views: [...views],
      rows: new RowSnapshot(store, store.inserted.slice(0, store.count)),
    }));
  }

  /** Each table's header, then its views, then its rows in insertion order. */
  *parts(rowsPerPart: number): Generator<SnapshotPart> {
    for (const { table, lastGeneratedId, views, rows } of this.#tables) {
      yield { type: 'table', table, rowCount: rows.count, lastGeneratedId };
      for (const [view, { filters, order }] of views) yield { type: 'view', table, view, filters, order };
      for (let from = 0; from < rows.count; from += rowsPerPart) {
        yield { type: 'rows', table, rows: rows.rows(from, from + rowsPerPart) };
      }
    }
  }

  /** Until this is called, each write keeps a copy of the row that it replaces. */
  release(): void {
    for (const { rows } of this.#tables) rows.release();
  }
}

/** Builds a database aside from a snapshot's parts, so that readers never see half of it. */
export class SnapshotLoader {
  readonly #tables = new Map<string, TableState>();

  add(part: Exclude<SnapshotPart, { type: 'rows' }>): void {
    if (part.type === 'view') {
      this.#tables.get(part.table)!.views.set(part.view, { filters: part.filters, order: part.order });
      return;
    }
    const table = new TableState();
    table.lastGeneratedId = part.lastGeneratedId;
    table.store.reserve(part.rowCount);
    this.#tables.set(part.table, table);
  }

  /** Where the rows of an added table go, in insertion order. It keeps none of the objects that it is given. */
  rowsOf(table: string): Pick<RowStore, 'put'> {
    return this.#tables.get(table)!.store;
  }

  install(engine: Engine, version: number): void {
    engine.replace(version, this.#tables);
  }
}
