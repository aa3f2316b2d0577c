import type { TableDefinition } from '../definitions/definition.js';
import type { ViewDefinition } from '../table.js';
import type { Row } from '../values/json.js';
import type { Following } from './follow.js';

export interface TablePart {
  type: 'table';
  table: string;
  rowCount: number;
  lastGeneratedId: number;
  definition?: TableDefinition;
  /** The stored columns, as they first appeared. */
  columnOrder?: string[];
  /** For each column that has had automatic numbers, the highest that it has held. */
  highest?: [string, number][];
  /** The table has been defined, and no rows were ever put in it. */
  isBlank?: true;
  following?: Following;
}

/** One piece of a database's state, as plain data. Logs store these, so shapes never change. */
export type SnapshotPart =
  | TablePart
  | ({ type: 'view'; table: string; view: string } & ViewDefinition)
  | { type: 'rows'; table: string; rows: Row[] };
