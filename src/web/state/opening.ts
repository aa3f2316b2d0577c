import type { Table } from '../api/reads.js';
import type { PageState } from './page-state.js';

/** The table that `rowcast serve --demo` adds. */
const DEMO_TABLE = 'generated-demo';

export function isGenerated({ name, columns }: Table): boolean {
  return name === DEMO_TABLE && columns.some((column) => column.name === 'source');
}

/** The demo opens sorted and grouped, to show at a glance what the page can do. */
export function openingState(table: Table): PageState {
  if (!isGenerated(table)) return { table: table.name };
  const orderBy = [{ column: 'volume', ascending: false }];
  return { table: table.name, orderBy, groupBy: 'industry', groupColumn: 'volume' };
}

/** For a link that names no table. The user's own rows come before generated ones. */
export function firstTable(tables: readonly Table[]): Table | undefined {
  const filled = tables.filter(({ columns }) => columns.length > 0);
  return filled.find(({ name }) => name === 'default') ?? filled.find((table) => !isGenerated(table)) ?? filled[0];
}
