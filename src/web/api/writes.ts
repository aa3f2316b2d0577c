import type { Filter, SortKeyInput } from '../../client/index.js';
import { type TableDefinition, readCatalog } from './reads.js';
import type { Server } from './server.js';

const SAVED_FILTER_ID = 'dashboard';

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

/** `change` gives the parts to replace. It starts from a fresh definition, since the page's own may be seconds old. */
export async function redefine(
  server: Server,
  table: string,
  change: (definition: TableDefinition) => Partial<TableDefinition>,
): Promise<void> {
  const { tables } = await readCatalog(server, table);
  const definition = tables.find(({ name }) => name === table)?.definition ?? { table };
  await server.request('mutation Define($tables: [TableDefinition!]!) { define(tables: $tables) { version } }', {
    tables: [{ ...change(definition), table }],
  });
}

export async function dropTable(server: Server, table: string): Promise<void> {
  await server.request('mutation DropTable($table: String!) { dropTable(table: $table) { version } }', { table });
}
