import { changeView } from '../engine/commands/change-view.js';
import { type Command, type RowWrite, tablesOf } from '../engine/commands/command.js';
import type { Engine } from '../engine/engine.js';
import { limitExceeded, quote } from '../engine/errors.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../engine/steps.js';
import type { Columns, Json } from '../engine/values/json.js';
import { pickColumns } from '../engine/values/row.js';
import type { Limits } from './limits.js';

// Limits are checked before a command is logged, never when it is applied: servers with different
// limits must still reach the same state.

export function checkCounts(engine: Engine, command: Command, limits: Limits): void {
  if (command.type === 'dropTable' || command.type === 'dropView') return;
  const written =
    command.type === 'transact'
      ? { ...command, writes: command.writes.filter(({ action }) => action === 'put') }
      : command;
  const newTables = tablesOf(written).filter((table) => !engine.tables.has(table));
  if (newTables.length > 0 && engine.tables.size + newTables.length > limits.maxTables) {
    throw limitExceeded(
      'maxTables',
      `Table ${quote(newTables[0]!)} would be one too many for ${limits.maxTables} tables. Drop one first.`,
    );
  }
  if (command.type === 'putRows' || command.type === 'transact') return;

  const views = engine.tables.get(command.table)?.views;
  const view = views?.get(command.view);
  if (!view && (views?.size ?? 0) >= limits.maxViews) {
    throw limitExceeded('maxViews', `Table ${quote(command.table)} has ${limits.maxViews} views. Drop one first.`);
  }
  if (
    view &&
    view.filters.length >= limits.maxFilterParts &&
    changeView(view, command).filters.length > view.filters.length
  ) {
    throw limitExceeded(
      'maxFilterParts',
      `View ${quote(command.view)} has ${limits.maxFilterParts} filters. Remove some first.`,
    );
  }
}

const BYTES_PER_ROW = 72;
const BYTES_PER_CELL = 12;

/**
 * About how much a command adds. With `isExact`, a row that exists counts only for what it gains,
 * which takes a read of that row.
 */
export function* growthOf(engine: Engine, command: Command, isExact: boolean): Steps<number> {
  let bytes = 0;
  const gainOf = (table: string, rowId: string | undefined, columns: Columns, isUpdate: boolean): number => {
    const old = isExact && rowId !== undefined ? engine.row(table, rowId)?.columns : undefined;
    if (!old) return BYTES_PER_ROW + 2 * (rowId?.length ?? 0) + bytesOf(columns);
    return bytesOf(columns) - bytesOf(isUpdate ? pickColumns(old, Object.keys(columns)) : old);
  };
  const gainOfWrite = (write: RowWrite): number => {
    if (write.action === 'delete') return 0;
    return write.action === 'put'
      ? gainOf(write.table, write.rowId, write.columns, false)
      : gainOf(write.table, write.rowId, write.set, true);
  };

  if (command.type === 'putRows') {
    if (command.onlyIfNew && engine.tables.has(command.table)) return 0;
    yield* inSlices(command.rows.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++)
        bytes += Math.max(0, gainOf(command.table, command.rowIds?.[at], command.rows[at]!, false));
    });
  } else if (command.type === 'transact') {
    for (const write of command.writes) bytes += Math.max(0, gainOfWrite(write));
  }
  return bytes;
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
