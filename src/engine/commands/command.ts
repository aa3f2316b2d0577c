import { type DefinitionChange, tablesNamedIn } from '../definitions/definition.js';
import type { Filter } from '../filter/filter.js';
import type { SortKey } from '../order/sort-key.js';
import type { Columns, Json } from '../values/json.js';
import type { Follow } from './follow.js';
import type { SnapshotPart } from './snapshot-part.js';

/** One commit, as checked plain data that survives JSON. Logs store these, so shapes never change. */
export type Command = (RowCommand | ViewCommand | Define | Restore | DropTable | Follow) & { stamp?: Stamp };

export type RowCommand = PutRows | Transact | UpdateRows | DeleteRows | Expire;

/** All that a commit takes from outside the database. It is fixed before logging, so that every replay agrees. */
export interface Stamp {
  /** Milliseconds since 1970. */
  at?: number;
  /** The bytes that computed cells, defaults and audit rows may take. */
  room?: number;
  /** Picks the access rule in each table. */
  role?: string;
  claims?: Columns;
  /** Linked tables that the caller may not read. */
  unreadable?: string[];
}

export interface PutRows {
  type: 'putRows';
  table: string;
  /** One for each row. With null, the table counts on from the last id that it made up. */
  rowIds: string[] | null;
  rows: Columns[];
  /** Leaves a table as it is, unless it is new or has only been defined. */
  onlyIfNew?: boolean;
  /** Deletes the table's other rows. */
  replace?: true;
  /** The order for columns that the table lacks, or with `replace` for all. */
  columnOrder?: string[];
  /** Puts the made-up ids in the outcome. */
  reportsIds?: true;
}

export interface Transact {
  type: 'transact';
  writes: RowWrite[];
}

export interface CellUpdate {
  set: Columns;
  unset: string[];
  /** Expressions by column. */
  compute?: Record<string, string>;
}

export type RowWrite = { table: string; rowId: string; if?: Filter } & (
  { action: 'put'; columns: Columns; ifAbsent?: true } | ({ action: 'update' } & CellUpdate) | { action: 'delete' }
);

export interface UpdateRows extends CellUpdate {
  type: 'updateRows';
  table: string;
  where: Filter;
}

export interface DeleteRows {
  type: 'deleteRows';
  table: string;
  where: Filter;
}

/** Deletes those of the rows that are older, at the stamp's time, than the table's `keep` allows. */
export interface Expire {
  type: 'expire';
  table: string;
  rowIds: string[];
}

export type ViewCommand = { table: string; view: string } & (
  | { type: 'filterWhere'; column: string; value: Json }
  | { type: 'setFilter'; id: string; where: Filter | null }
  | { type: 'clearFilters' }
  | { type: 'setOrder'; keys: SortKey[] }
  | { type: 'dropView' }
);

export interface Define {
  type: 'define';
  definitions: DefinitionChange[];
}

/** Adds whole tables, none of which may exist. */
export interface Restore {
  type: 'restore';
  parts: SnapshotPart[];
}

export interface DropTable {
  type: 'dropTable';
  table: string;
}

/** The outcome of a write. */
export interface Commit {
  /** The database's version with this write in it. */
  version: number;
}

export interface Inserted extends Commit {
  /** One for each row, in order. */
  rowIds: string[];
}

export interface Affected extends Commit {
  /** The rows that matched, and were written. */
  count: number;
}

/** The tables that the command names. */
export function tablesOf(command: Command): string[] {
  if (command.type === 'transact') return distinctTables(command.writes);
  if (command.type === 'restore') return distinctTables(command.parts);
  if (command.type === 'follow') return command.tables;
  if (command.type !== 'define') return [command.table];
  return [...new Set(command.definitions.flatMap((change) => [change.table, ...tablesNamedIn(change)]))];
}

/** Those of them whose rows or definitions it may change. */
export function tablesChangedBy(command: Command): string[] {
  return command.type === 'follow' && !command.keys ? distinctTables(command.changes) : tablesOf(command);
}

/** The tables that the command makes, unless they exist. */
export function tablesMadeBy(command: Command): string[] {
  if (command.type === 'transact') return distinctTables(command.writes.filter(({ action }) => action === 'put'));
  const makesNone = ['dropTable', 'dropView', 'updateRows', 'deleteRows', 'expire'].includes(command.type);
  return makesNone ? [] : tablesOf(command);
}

export function isViewCommand(command: Command): command is Command & ViewCommand {
  return 'view' in command;
}

/** How many rows the command carries: 1 at least. */
export function rowsIn(command: Command): number {
  if (command.type === 'putRows') return command.rows.length || 1;
  if (command.type === 'restore')
    return command.parts.reduce((rows, part) => rows + (part.type === 'rows' ? part.rows.length : 0), 1);
  if (command.type === 'follow')
    return command.changes.reduce((rows, change) => rows + (change.action === 'put' ? change.rows.length : 1), 0) || 1;
  return (command.type === 'transact' && command.writes.length) || 1;
}

function distinctTables(items: readonly { table: string }[]): string[] {
  const tables = new Set<string>();
  for (const { table } of items) tables.add(table);
  return [...tables];
}
