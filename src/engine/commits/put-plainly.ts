import type { Command, PutRows } from '../commands/command.js';
import type { DefinedTable } from '../defined-table.js';
import { HEAVY_SLICE, type Steps, inSlices } from '../steps.js';

/** Whether the command only puts rows in a table that has no rules. Nothing can refuse that, so it needs no journal. */
export function isPlainPut(command: Command, table: DefinedTable | undefined): command is Command & PutRows {
  return command.type === 'putRows' && !table?.family && !command.replace && command.stamp?.role === undefined;
}

/** About how many rows of a few cells take as long. */
export function weightOf({ rows }: PutRows): number {
  if (rows.length < 256) return rows.length;
  const samples = [0, rows.length >> 1, rows.length - 1].map((at) => Object.keys(rows[at]!).length);
  return rows.length * Math.max(1, Math.max(...samples) / 16);
}

/** Returns the ids that it made up, if the command asks for them. */
export function putPlainly(table: DefinedTable, command: PutRows): string[] | undefined {
  const madeUp = begin(table, command);
  putSlice(table, command, 0, command.rows.length, madeUp);
  table.store.columns.settleOrder(command.columnOrder);
  return madeUp;
}

export function* putPlainlyInSteps(table: DefinedTable, command: PutRows): Steps<string[] | undefined> {
  const madeUp = begin(table, command);
  const slice = Math.ceil((HEAVY_SLICE * command.rows.length) / weightOf(command));
  yield* inSlices(command.rows.length, slice, (from, to) => putSlice(table, command, from, to, madeUp));
  table.store.columns.settleOrder(command.columnOrder);
  return madeUp;
}

/** Rows with ids may all be updates, so only the least that the table will hold is reserved. */
function begin(table: DefinedTable, { rowIds, rows, reportsIds }: PutRows): string[] | undefined {
  table.isBlank = false;
  table.store.reserve(rowIds ? rows.length : table.store.count + rows.length);
  return reportsIds && [];
}

function putSlice(
  table: DefinedTable,
  { rowIds, rows }: PutRows,
  from: number,
  to: number,
  madeUp: string[] | undefined,
): void {
  for (let at = from; at < to; at++) {
    const rowId = rowIds ? rowIds[at]! : table.generateRowId();
    madeUp?.push(rowId);
    table.store.put(rowId, rows[at]!);
  }
}
