import type { Table } from '../api/reads.js';
import type { PageState } from './page-state.js';

/** The tables that `rowcast serve --demo` adds. The first one ticks. */
const DEMO_TABLES = ['generated-demo', 'generated-companies'];

export function isGenerated({ name, columns }: Table): boolean {
  return DEMO_TABLES.includes(name) && columns.some((column) => column.name === 'source');
}

/** The demo opens sorted and with a chart, to show at a glance what the page can do. */
export function openingState(table: Table): PageState {
  if (!isGenerated(table) || table.name !== DEMO_TABLES[0]) return { table: table.name };
  const orderBy = [{ column: 'volume', ascending: false }];
  return { table: table.name, orderBy, groupBy: 'industry', groupColumn: 'volume' };
}

/** For a link that names no table. The user's own rows come before generated ones. */
export function firstTable(tables: readonly Table[]): Table | undefined {
  const filled = tables.filter(({ columns }) => columns.length > 0);
  const named = (wanted: string | undefined): Table | undefined => filled.find(({ name }) => name === wanted);
  return (
    named('default') ?? filled.find((table) => !isGenerated(table)) ?? named(DEMO_TABLES[0]) ?? filled[0] ?? tables[0]
  );
}
