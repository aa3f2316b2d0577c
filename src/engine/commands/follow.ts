import type { Columns } from '../values/json.js';

/** How a table stands to the outside database that writes its rows. Logs store these, so shapes never change. */
export interface Following {
  /** Names the stream of changes. For Postgres it is the replication slot. */
  source: string;
  /** How far the stream has been applied. All followed tables are at one position. */
  position: string;
  /** How many tables are followed. A command must name them all, or they would drift apart. */
  tableCount: number;
  /** The sets of columns that the source keeps unique. */
  keys: string[][];
  /** Stands for the source's tables as they were copied. Absent until the first copy. */
  layout?: string;
}

/** One whole transaction of the source, or one whole copy. No constraint refuses it. */
export interface Follow {
  type: 'follow';
  source: string;
  tables: string[];
  /** It is refused unless the followed tables are at this position, or with null there are none. */
  from: string | null;
  to: string;
  /** With this, `tables` become the followed tables, each with these keys, and any others become ordinary. */
  keys?: string[][][];
  /** Given with a copy. */
  layout?: string;
  changes: SourceChange[];
}

export type SourceChange = SourcePut | SourceUpdate | SourceDelete | SourceClear;

export interface SourcePut {
  action: 'put';
  table: string;
  rowIds: string[];
  rows: Columns[];
}

/** Writes a row whose other cells stay as they are. With `was`, the row had that id until now. */
export interface SourceUpdate {
  action: 'update';
  table: string;
  rowId: string;
  was?: string;
  set: Columns;
}

export interface SourceDelete {
  action: 'delete';
  table: string;
  rowId: string;
}

/** Deletes the table's rows, except those that later changes of the same command put again. */
export interface SourceClear {
  action: 'clear';
  table: string;
}
