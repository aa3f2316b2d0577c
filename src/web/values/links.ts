import type { Filter, Json, Row } from '../../client/index.js';
import type { KeyDefinition, LinkDefinition, Table } from '../api/reads.js';
import { cellOf } from './cell-text.js';
import { columnsOf } from './columns.js';
import { displayOf } from './display.js';

export interface ChildLink {
  readonly table: Table;
  readonly link: LinkDefinition;
  /** What the parent calls these rows. */
  readonly name: string;
}

const SUMMARY_CELLS = 3;

export function childLinksOf(tables: readonly Table[], parent: string): ChildLink[] {
  return tables.flatMap((table) =>
    (table.definition.links ?? [])
      .filter((link) => link.parent === parent)
      .map((link) => ({ table, link, name: link.children ?? table.name })),
  );
}

/** What a child holds in the link's columns to point at this row. */
export function valuesFor(link: LinkDefinition, parent: Table, row: Row): Json[] {
  return keyOf(link, parent)?.columns.map((column) => cellOf(row, column) ?? null) ?? [row.rowId];
}

export function childrenFilter(link: LinkDefinition, parent: Table, row: Row): Filter {
  const ignoreCase = keyOf(link, parent)?.ignoreCase || undefined;
  return { and: valuesFor(link, parent, row).map((eq, at) => ({ column: link.columns[at]!, eq, ignoreCase })) };
}

/** A row's first few values, to know it by. Stored ones come first, since lookups are alike in all children. */
export function summaryOf(table: Table, row: Row, without: readonly string[] = []): string {
  return columnsOf(table)
    .filter(({ name, type }) => type !== 'JSON' && !without.includes(name) && (cellOf(row, name) ?? '') !== '')
    .toSorted((a, b) => Number(a.isComputed) - Number(b.isComputed))
    .slice(0, SUMMARY_CELLS)
    .map((column) => displayOf(column)(cellOf(row, column.name)))
    .join(' · ');
}

export function keyOf(link: LinkDefinition, parent: Table): KeyDefinition | undefined {
  return parent.definition.keys?.find(({ name }) => name === link.parentKey);
}
