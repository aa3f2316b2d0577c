import type { Filter } from '../filter/filter.js';
import type { SortKey } from '../order/sort-key.js';
import type { Columns, Json } from '../values/json.js';

/** One commit, as checked plain data that survives JSON. Logs store these, so shapes never change. */
export type Command = PutRows | Transact | ViewCommand | DropTable;

export interface PutRows {
  type: 'putRows';
  table: string;
  /** One for each row. With null, the table counts on from the last id that it made up. */
  rowIds: string[] | null;
  rows: Columns[];
  /** Leaves a table that exists as it is. */
  onlyIfNew?: boolean;
}

export interface Transact {
  type: 'transact';
  writes: RowWrite[];
}

export type RowWrite = { table: string; rowId: string; if?: Filter } & (
  | { action: 'put'; columns: Columns; ifAbsent?: true }
  | { action: 'update'; set: Columns; unset: string[] }
  | { action: 'delete' }
);

export type ViewCommand = { table: string; view: string } & (
  | { type: 'filterWhere'; column: string; value: Json }
  | { type: 'setFilter'; id: string; where: Filter | null }
  | { type: 'clearFilters' }
  | { type: 'setOrder'; keys: SortKey[] }
  | { type: 'dropView' }
);

export interface DropTable {
  type: 'dropTable';
  table: string;
}

/** The outcome of a write. */
export interface Commit {
  /** The database's version with this write in it. */
  version: number;
}

export function tablesOf(command: Command): string[] {
  return command.type === 'transact' ? [...new Set(command.writes.map((write) => write.table))] : [command.table];
}

/** The tables that the command makes, unless they exist. */
export function tablesMadeBy(command: Command): string[] {
  if (command.type === 'dropTable' || command.type === 'dropView') return [];
  if (command.type !== 'transact') return [command.table];
  return tablesOf({ ...command, writes: command.writes.filter(({ action }) => action === 'put') });
}

export function isViewCommand(command: Command): command is ViewCommand {
  return 'view' in command;
}
