import type { DefinedTable } from '../defined-table.js';
import { NO_LINKS } from '../definitions/links.js';
import { type Filter, nestedIn } from '../filter/filter.js';
import { bindExpression } from '../formulas/bind.js';

/** Throws if a filter's expressions follow a link that the table lacks: nobody could read a view with it. */
export function checkLinksOf(filter: Filter, table: DefinedTable | undefined, name: string): void {
  const links = table?.family?.plan.links ?? NO_LINKS;
  if (filter.expression !== undefined) bindExpression(filter.expression, 'where.expression', { links, table: name });
  for (const nested of nestedIn(filter)) checkLinksOf(nested, table, name);
}
