import type { Columns, Filter, Json, SortKeyInput } from '../../client/index.js';
import { stillHolds } from '../values/still-holds.js';
import type { Server } from './server.js';

/** A change to one cell. `undefined` stands for a cell that the row lacks. */
export interface CellEdit {
  readonly rowId: string;
  readonly column: string;
  readonly before: Json | undefined;
  readonly after: Json | undefined;
}

const SAVED_FILTER_ID = 'dashboard';

/** Fails with `CONFLICT` unless the cell still holds `before`. */
export async function editCell(server: Server, table: string, edit: CellEdit): Promise<void> {
  const { rowId, column, before, after } = edit;
  const change = after === undefined ? { unset: [column] } : { set: { [column]: after } };
  await server.request(
    `mutation EditCell($table: String!, $rowId: ID!, $set: JSONObject, $unset: [String!], $if: Filter) {
      updateRow(table: $table, rowId: $rowId, set: $set, unset: $unset, if: $if) { version }
    }`,
    { table, rowId, ...change, if: stillHolds(column, before) },
  );
}

/** The `addRow` mutation would replace a row that exists without a word. */
export async function addRow(server: Server, table: string, rowId: string, columns: Columns): Promise<void> {
  await server.request(
    `mutation AddRow($table: String!, $rowId: ID!, $columns: JSONObject!) {
      transact(writes: [{ table: $table, rowId: $rowId, columns: $columns, ifAbsent: true }]) { version }
    }`,
    { table, rowId, columns },
  );
}

export async function deleteRow(server: Server, table: string, rowId: string): Promise<void> {
  await server.request(
    'mutation DeleteRow($table: String!, $rowId: ID!) { deleteRow(table: $table, rowId: $rowId) { version } }',
    { table, rowId },
  );
}

/** The view's other filters go last, so that it is never seen unfiltered, and a refusal leaves them in place. */
export async function saveView(
  server: Server,
  name: { table: string; view: string },
  filters: readonly Filter[],
  keys: readonly SortKeyInput[],
): Promise<void> {
  const setFilter = `mutation SetFilter($table: String!, $view: String!, $id: ID!, $where: Filter) {
    setFilter(table: $table, view: $view, id: $id, where: $where) { name }
  }`;
  await server.request(setFilter, {
    ...name,
    id: SAVED_FILTER_ID,
    where: filters.length > 0 ? { and: filters } : null,
  });
  const { setOrder } = await server.request<{ setOrder: { filters: { filterId: string }[] } }>(
    `mutation SetOrder($table: String!, $view: String!, $keys: [SortKeyInput!]!) {
      setOrder(table: $table, view: $view, keys: $keys) { filters { filterId } }
    }`,
    { ...name, keys },
  );
  for (const { filterId: id } of setOrder.filters) {
    if (id !== SAVED_FILTER_ID) await server.request(setFilter, { ...name, id });
  }
}

export async function dropView(server: Server, table: string, view: string): Promise<void> {
  await server.request(
    'mutation DropView($table: String!, $view: String!) { dropView(table: $table, view: $view) { version } }',
    { table, view },
  );
}
