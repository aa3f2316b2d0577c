import type { SnapshotPart, TablePart } from './commands/snapshot-part.js';
import { TableLoader } from './commits/table-loader.js';
import { Meter } from './computed/meter.js';
import type { DefinedTable } from './defined-table.js';
import type { Engine } from './engine.js';
import { runNow } from './steps.js';
import { STORED_CELLS } from './storage/projection.js';
import { RowSnapshot } from './storage/row-snapshot.js';
import type { ViewDefinition } from './table.js';
import { Draft } from './commits/draft.js';

export type { SnapshotPart } from './commands/snapshot-part.js';

/** The whole database at one version, to be read at leisure while writes go on. It leaves out computed cells. */
export class DatabaseSnapshot {
  readonly version: number;
  readonly #tables: { header: TablePart; views: [string, ViewDefinition][]; rows: RowSnapshot }[];

  constructor(engine: Engine) {
    this.version = engine.version;
    this.#tables = [...engine.tables.values()].map((table) => ({
      header: headerOf(table),
      views: [...table.views],
      rows: new RowSnapshot(table.store, table.store.inserted.slice(0, table.store.count), STORED_CELLS),
    }));
  }

  /** Each table's header, then its views, then its rows in insertion order. */
  *parts(rowsPerPart: number): Generator<SnapshotPart> {
    for (const { header, views, rows } of this.#tables) {
      const { table } = header;
      yield header;
      for (const [view, { filters, order }] of views) yield { type: 'view', table, view, filters, order };
      for (let from = 0; from < rows.count; from += rowsPerPart) {
        yield { type: 'rows', table, rows: rows.rows(from, from + rowsPerPart) };
      }
    }
  }

  /** Until this is called, each write keeps a copy of the cells that it replaces. */
  release(): void {
    for (const { rows } of this.#tables) rows.release();
  }
}

/** Builds a database aside from a snapshot's parts, so that readers never see half of it. */
export class SnapshotLoader extends TableLoader {
  install(engine: Engine, version: number): void {
    const draft = new Draft(new Map(), engine.indexes);
    runNow(this.bind(draft, Meter.unbounded()));
    engine.replace(version, this.tables);
  }
}

function headerOf(table: DefinedTable): TablePart {
  const { name, store, lastGeneratedId, definition, highest, isBlank, following } = table;
  return {
    type: 'table',
    table: name,
    rowCount: store.count,
    lastGeneratedId,
    columnOrder: [...store.columns.order],
    ...(Object.keys(definition).length > 1 && { definition }),
    ...(highest.size > 0 && { highest: [...highest] }),
    ...(isBlank && { isBlank }),
    ...(following && { following }),
  };
}
