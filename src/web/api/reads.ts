import type { Filter, Json, Row, SortKeyInput } from '../../client/index.js';
import type { TableDefinition } from '../../engine/definitions/definition.js';
import type { ColumnType } from '../../engine/storage/column.js';
import type { Server } from './server.js';

export type { ColumnType };
export type {
  CheckDefinition,
  ColumnDefinition,
  KeyDefinition,
  LinkDefinition,
  TableDefinition,
} from '../../engine/definitions/definition.js';

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
}

export interface Table {
  readonly name: string;
  readonly columns: readonly (Column & { readonly position: number; readonly isComputed: boolean })[];
  readonly views: readonly { readonly name: string }[];
  readonly definition: TableDefinition;
}

export interface Catalog {
  readonly tables: readonly Table[];
  readonly canWrite: boolean;
  readonly canDefine: boolean;
}

/** What is on screen: a named view, narrowed and ordered for this page alone. */
export interface ViewQuery {
  readonly table: string;
  readonly view: string;
  readonly where?: Filter;
  readonly orderBy?: readonly SortKeyInput[];
  readonly computed?: readonly { readonly name: string; readonly expression: string }[];
  readonly match?: { readonly text: string; readonly columns?: string[] };
}

export const VIEW_VARIABLES =
  '$table: String!, $view: String!, $where: Filter, $orderBy: [SortKeyInput!], $computed: [ComputedColumn!], $match: Match';
export const VIEW_ARGUMENTS =
  'table: $table, view: $view, where: $where, orderBy: $orderBy, computed: $computed, match: $match';

/** The default view may have filters, but one that was never written has none. */
export const EVERY_ROW = '(every row)';

/** Half of what a server allows by default. */
const ALIASES_PER_REQUEST = 500;

export function readCatalog(server: Server, table: string): Promise<Catalog> {
  return server.request(
    `query Catalog($table: String!) {
      tables { name definition columns { name type position isComputed } views { name } }
      canWrite(table: $table)
      canDefine(table: $table)
    }`,
    { table },
  );
}

/** Those of the rows that exist. */
export async function readRows(server: Server, table: string, rowIds: readonly string[]): Promise<Row[]> {
  const rows: Row[] = [];
  for (let from = 0; from < rowIds.length; from += ALIASES_PER_REQUEST) {
    const ids = rowIds.slice(from, from + ALIASES_PER_REQUEST).map((rowId, at) => [`row${at}`, rowId] as const);
    const found = await server.request<Record<string, Row | null>>(
      `query Rows($table: String!, ${ids.map(([alias]) => `$${alias}: ID!`).join(', ')}) {
        ${ids.map(([alias]) => `${alias}: row(table: $table, rowId: $${alias}) { rowId columns }`).join('\n')}
      }`,
      { table, ...Object.fromEntries(ids) },
    );
    rows.push(...ids.flatMap(([alias]) => found[alias] ?? []));
  }
  return rows;
}

/** As `readRows`, without the computed cells, which cannot be written back. */
export async function readStoredRows(server: Server, table: string, rowIds: readonly string[]): Promise<Row[]> {
  if (rowIds.length === 0) return [];
  const [{ tables }, rows] = await Promise.all([readCatalog(server, table), readRows(server, table, rowIds)]);
  const { columns = [] } = tables.find(({ name }) => name === table) ?? {};
  const computed = new Set(columns.flatMap(({ name, isComputed }) => (isComputed ? name : [])));
  return rows.map(({ rowId, columns: cells }) => ({
    rowId,
    columns: Object.fromEntries(Object.entries(cells).filter(([name]) => !computed.has(name))),
  }));
}

export function findRow(server: Server, query: ViewQuery, rowId: string): Promise<number | null> {
  return findPosition(server, '$rowId: ID!', 'indexOf(rowId: $rowId)', { ...query, rowId });
}

export function findValue(server: Server, query: ViewQuery, value: Json): Promise<number | null> {
  return findPosition(server, '$value: JSON!', 'locate(value: $value)', { ...query, value });
}

async function findPosition(server: Server, variable: string, field: string, values: object): Promise<number | null> {
  const { view } = await server.request<{ view: { position: number | null } }>(
    `query Find(${VIEW_VARIABLES}, ${variable}) { view(${VIEW_ARGUMENTS}) { position: ${field} } }`,
    values,
  );
  return view.position;
}
