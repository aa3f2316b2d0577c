import type { Columns, Filter, Json, Row } from '../../client/index.js';
import { stillHolds } from '../values/still-holds.js';
import type { Server } from './server.js';

/** A change to one cell. `undefined` stands for a cell that the row lacks. */
export interface CellEdit {
  readonly rowId: string;
  readonly column: string;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
}

export interface RowWrite {
  readonly rowId: string;
  readonly columns?: Columns;
  readonly ifAbsent?: boolean;
  readonly set?: Columns;
  readonly unset?: readonly string[];
  readonly delete?: boolean;
  readonly if?: Filter;
}

/** One commit, and the one that takes it back. */
export interface Step {
  /** As in "Undid the paste". */
  readonly name: string;
  readonly forward: readonly RowWrite[];
  readonly backward: readonly RowWrite[];
}

export interface Changes {
  readonly edits?: readonly CellEdit[];
  readonly added?: readonly Row[];
  /** With their stored cells, and no computed ones. */
  readonly deleted?: readonly Row[];
}

/** Neither direction overwrites what someone else has written meanwhile: that is a `CONFLICT`. */
export function stepOf(name: string, { edits = [], added = [], deleted = [] }: Changes): Step {
  const reversed = edits.map((edit) => ({ ...edit, before: edit.after, after: edit.before }));
  return {
    name,
    forward: [...updatesOf(edits), ...added.map(insertOf), ...deleted.map(({ rowId }) => ({ rowId, delete: true }))],
    backward: [...deleted.map(insertOf), ...added.map(deleteIfUnchanged), ...updatesOf(reversed)],
  };
}

export async function transact(server: Server, table: string, writes: readonly RowWrite[]): Promise<void> {
  await server.request('mutation Change($writes: [Write!]!) { transact(writes: $writes) { version } }', {
    writes: writes.map((write) => ({ table, ...write })),
  });
}

/** Returns the id that the table made up. */
export async function insertRow(server: Server, table: string, columns: Columns): Promise<string> {
  const { insertRows } = await server.request<{ insertRows: { rowIds: [string] } }>(
    'mutation Insert($table: String!, $rows: [JSONObject!]!) { insertRows(table: $table, rows: $rows) { rowIds } }',
    { table, rows: [columns] },
  );
  return insertRows.rowIds[0];
}

/** `crypto.randomUUID` is missing on a page that is served without TLS from another machine. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function insertOf({ rowId, columns }: Row): RowWrite {
  return { rowId, columns, ifAbsent: true };
}

function deleteIfUnchanged({ rowId, columns }: Row): RowWrite {
  return { rowId, delete: true, if: { and: Object.entries(columns).map(([name, cell]) => stillHolds(name, cell)) } };
}

function updatesOf(edits: readonly CellEdit[]): RowWrite[] {
  const byRow = new Map<string, CellEdit[]>();
  for (const edit of edits) byRow.set(edit.rowId, [...(byRow.get(edit.rowId) ?? []), edit]);
  return Array.from(byRow, ([rowId, cells]) => ({
    rowId,
    set: Object.fromEntries(cells.flatMap(({ column, after }) => (after === undefined ? [] : [[column, after]]))),
    unset: cells.filter(({ after }) => after === undefined).map(({ column }) => column),
    if: { and: cells.map(({ column, before }) => stillHolds(column, before)) },
  }));
}
