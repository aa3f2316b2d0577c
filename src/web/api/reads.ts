import type { Filter, Json, Row, SortKeyInput } from '../../client/index.js';
import type { ColumnType } from '../../engine/storage/column.js';
import type { Server } from './server.js';

export type { ColumnType };

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly views: readonly { readonly name: string }[];
}

export interface Catalog {
  readonly tables: readonly Table[];
  readonly canWrite: boolean;
}

/** What is on screen: a named view, narrowed and ordered for this page alone. */
export interface ViewQuery {
  readonly table: string;
  readonly view: string;
  readonly where?: Filter;
  readonly orderBy?: readonly SortKeyInput[];
}

export const VIEW_VARIABLES = '$table: String!, $view: String!, $where: Filter';
export const VIEW_ARGUMENTS = 'table: $table, view: $view, where: $where';

export function readCatalog(server: Server, table: string): Promise<Catalog> {
  return server.request(
    `query Catalog($table: String!) {
      tables { name columns { name type } views { name } }
      canWrite(table: $table)
    }`,
    { table },
  );
}

export async function readRow(server: Server, table: string, rowId: string): Promise<Row | null> {
  const { row } = await server.request<{ row: Row | null }>(
    'query Row($table: String!, $rowId: ID!) { row(table: $table, rowId: $rowId) { rowId columns } }',
    { table, rowId },
  );
  return row;
}

export function findRow(server: Server, query: ViewQuery, rowId: string): Promise<number | null> {
  return findPosition(server, '$rowId: ID!', 'indexOf(rowId: $rowId)', { ...query, rowId });
}

export function findValue(server: Server, query: ViewQuery, value: Json): Promise<number | null> {
  return findPosition(server, '$value: JSON!', 'locate(value: $value)', { ...query, value });
}

async function findPosition(server: Server, variable: string, field: string, values: object): Promise<number | null> {
  const { view } = await server.request<{ view: { position: number | null } }>(
    `query Find(${VIEW_VARIABLES}, $orderBy: [SortKeyInput!], ${variable}) {
      view(${VIEW_ARGUMENTS}, orderBy: $orderBy) { position: ${field} }
    }`,
    values,
  );
  return view.position;
}
