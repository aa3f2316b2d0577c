import { changeView } from '../engine/commands/change-view.js';
import type { Command, RowWrite, ViewCommand } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../engine/steps.js';
import { BLANK_VIEW, bytesOfView } from '../engine/table.js';
import type { Columns, Json } from '../engine/values/json.js';
import { pickColumns } from '../engine/values/row.js';

const BYTES_PER_ROW = 72;
const BYTES_PER_CELL = 12;
/** A new column brings a new shape of row with it. */
const BYTES_PER_COLUMN = 800;

/**
 * About how much memory a command adds. With `isExact`, a row that exists counts only for what it
 * gains, which takes a read of that row.
 */
export function* growthOf(engine: Engine, command: Command, isExact: boolean): Steps<number> {
  if (command.type === 'dropTable') return 0;
  if (command.type !== 'putRows' && command.type !== 'transact') return growthOfView(engine, command);
  const growth = new RowGrowth(engine, isExact);
  if (command.type === 'transact') {
    yield* inSlices(command.writes.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) growth.addWrite(command.writes[at]!);
    });
  } else if (!(command.onlyIfNew && engine.tables.has(command.table))) {
    yield* inSlices(command.rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) growth.addRow(command.table, command.rowIds?.[at], command.rows[at]!, false);
    });
  }
  return growth.bytes;
}

function growthOfView(engine: Engine, command: ViewCommand): number {
  if (command.type === 'dropView') return 0;
  const old = engine.tables.get(command.table)?.views.get(command.view);
  const oldBytes = old ? bytesOfView(command.view, old) : 0;
  return Math.max(0, bytesOfView(command.view, changeView(old ?? BLANK_VIEW, command)) - oldBytes);
}

class RowGrowth {
  bytes = 0;
  readonly #engine: Engine;
  readonly #isExact: boolean;
  readonly #seenNames = new Set<string>();

  constructor(engine: Engine, isExact: boolean) {
    this.#engine = engine;
    this.#isExact = isExact;
  }

  addWrite(write: RowWrite): void {
    if (write.action === 'put') this.addRow(write.table, write.rowId, write.columns, false);
    else if (write.action === 'update') this.addRow(write.table, write.rowId, write.set, true);
  }

  addRow(table: string, rowId: string | undefined, columns: Columns, isUpdate: boolean): void {
    for (const name in columns) {
      if (this.#seenNames.has(name)) continue;
      this.#seenNames.add(name);
      if (!this.#engine.tables.get(table)?.store.columns.get(name)) this.bytes += BYTES_PER_COLUMN + 4 * name.length;
    }
    const old = this.#isExact && rowId !== undefined ? this.#engine.row(table, rowId)?.columns : undefined;
    if (!old) this.bytes += BYTES_PER_ROW + 2 * (rowId?.length ?? 0) + bytesOf(columns);
    else this.bytes += Math.max(0, bytesOf(columns) - bytesOf(isUpdate ? pickColumns(old, Object.keys(columns)) : old));
  }
}

function bytesOf(columns: Columns): number {
  let bytes = 0;
  for (const name in columns) bytes += BYTES_PER_CELL + textBytesOf(columns[name]!);
  return bytes;
}

function textBytesOf(value: Json): number {
  if (typeof value === 'string') return 2 * value.length;
  return typeof value === 'object' && value !== null ? 2 * JSON.stringify(value).length : 0;
}
