import type { Engine } from '../../engine/engine.js';
import { type DatabaseSnapshot, SnapshotLoader, type SnapshotPart } from '../../engine/snapshot.js';
import { type PackedIds, type PackedRows, RowPacker, packIds, unpackIds, visitRows } from './packed-rows.js';
import { FORMAT, checkFormat } from './version.js';

export type SnapshotLine =
  | { type: 'snapshot'; format: number; version: number }
  | Exclude<SnapshotPart, { type: 'rows' }>
  | ({ type: 'rows'; table: string; rowIds: PackedIds } & PackedRows)
  | { type: 'end' };

/** Few, since each row may be large. */
const ROWS_READ_AT_ONCE = 32;

/** `ownLines` are what a log keeps in the snapshot about itself. */
export function* snapshotLines(snapshot: DatabaseSnapshot, ownLines: Iterable<object> = []): Generator<object> {
  yield { type: 'snapshot', format: FORMAT, version: snapshot.version } satisfies SnapshotLine;
  yield* ownLines;
  let table = '';
  let packer = new RowPacker();
  function* endRowsLine(): Generator<SnapshotLine> {
    if (packer.rowIds.length === 0) return;
    yield { type: 'rows', table, rowIds: packIds(packer.rowIds), ...packer.rows };
    packer = new RowPacker();
  }
  for (const part of snapshot.parts(ROWS_READ_AT_ONCE)) {
    if (part.type !== 'rows') {
      yield* endRowsLine();
      yield part;
      continue;
    }
    table = part.table;
    for (const { rowId, columns } of part.rows) {
      packer.add(rowId, columns);
      if (packer.isFull) yield* endRowsLine();
    }
  }
  yield* endRowsLine();
  yield { type: 'end' } satisfies SnapshotLine;
}

/** Builds a database aside from a snapshot's lines. */
export class SnapshotReader {
  readonly #loader = new SnapshotLoader();
  #version = 0;
  #isWhole = false;

  add(line: SnapshotLine): void {
    if (line.type === 'snapshot') {
      checkFormat(line.format, 'The latest snapshot');
      this.#version = line.version;
    } else if (line.type === 'rows') {
      const rowIds = unpackIds(line.rowIds);
      const store = this.#loader.rowsOf(line.table);
      visitRows(line, (row, at) => store.put(rowIds[at]!, row));
    } else if (line.type === 'end') {
      this.#isWhole = true;
    } else {
      this.#loader.add(line);
    }
  }

  install(engine: Engine): void {
    if (!this.#isWhole) throw new Error('the snapshot is cut short');
    this.#loader.install(engine, this.#version);
  }
}
