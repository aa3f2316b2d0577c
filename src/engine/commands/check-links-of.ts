import type { DefinedTable } from '../defined-table.js';
import { NO_LINKS } from '../definitions/links.js';
import type { Filter } from '../filter/filter.js';
import { bindExpression } from '../formulas/bind.js';

/** Throws if a filter's expressions follow a link that the table lacks: nobody could read a view with it. */
export function checkLinksOf(filter: Filter, table: DefinedTable | undefined, name: string): void {
  const { expression } = filter as { expression?: string };
  if (expression !== undefined)
    bindExpression(expression, 'where.expression', { links: table?.family?.plan.links ?? NO_LINKS, table: name });
  for (const nested of [...(filter.and ?? []), ...(filter.or ?? []), ...(filter.not ? [filter.not] : [])])
    checkLinksOf(nested, table, name);
}
