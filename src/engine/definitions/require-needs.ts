import { RowcastError, quote } from '../errors.js';
import { type Filter, nestedIn } from '../filter/filter.js';
import { bindExpression } from '../formulas/bind.js';
import { crossingsOf } from '../formulas/formula.js';
import type { ViewDefinition } from '../table.js';
import type { TableDefinition } from './definition.js';
import type { FamilyPlan } from './family-plan.js';
import { type Link, type Links, nameLink } from './links.js';
import { sitesOf } from './table-plan.js';

/**
 * Throws `CONFLICT` if `next` lacks a table, key or link that some part of `old` needs, and that
 * part stays as it is. `next` has a definition for each table that remains.
 */
export function requireNeeds(old: FamilyPlan, next: ReadonlyMap<string, TableDefinition>): void {
  for (const [table, { definition: before, crossings }] of old.tables) {
    const after = next.get(table);
    if (!after) continue;
    if (after.audit && after.audit.into === before.audit?.into && !next.has(after.audit.into))
      throw inUse(`The audit trail of table ${quote(table)}`, `table ${quote(after.audit.into)}`);

    for (const link of after.links ?? []) {
      const { name, parent, parentKey } = link;
      const was = before.links?.find((other) => other.name === name);
      if (was?.parent !== parent) continue;
      if (!next.has(parent)) throw inUse(nameLink(table, link), `table ${quote(parent)}`);
      const keepsKey = parentKey !== undefined && parentKey === was.parentKey;
      if (keepsKey && !next.get(parent)!.keys?.some((key) => key.name === parentKey))
        throw inUse(nameLink(table, link), `the key ${quote(parentKey)} of table ${quote(parent)}`);
    }

    const kept = new Set(sitesOf(after).map((site) => JSON.stringify(site)));
    for (const { site, link, isUpward } of crossings) {
      if (!staysIn(next, link, isUpward) && kept.has(JSON.stringify(site))) throw inUse(site.name, linkInWords(link));
    }
  }
}

/** As `requireNeeds`, for the filters of named views: nobody could read a view whose link is gone. */
export function requireViewNeeds(
  { links, tableNames }: FamilyPlan,
  next: ReadonlyMap<string, TableDefinition>,
  viewsOf: (table: string) => ReadonlyMap<string, ViewDefinition>,
): void {
  for (const table of tableNames.filter((name) => next.has(name))) {
    for (const [view, { filters }] of viewsOf(table)) {
      const gone = filters
        .flatMap(({ where }) => crossingsIn(where, links, table))
        .find(({ kind, link }) => !staysIn(next, link, kind === 'lookup'));
      if (!gone) continue;
      throw new RowcastError(
        'CONFLICT',
        `A filter of view ${quote(view)} of table ${quote(table)} needs ${linkInWords(gone.link)}. Change or drop that view first.`,
      );
    }
  }
}

function crossingsIn(filter: Filter, links: Links, table: string): ReturnType<typeof crossingsOf> {
  const nested = nestedIn(filter).flatMap((inner) => crossingsIn(inner, links, table));
  if (filter.expression === undefined) return nested;
  try {
    return [...crossingsOf(bindExpression(filter.expression, 'expression', { links, table })), ...nested];
  } catch (error) {
    // A restored view may already lack its link, and must not block the define that brings it back.
    if (error instanceof RowcastError) return nested;
    throw error;
  }
}

function staysIn(next: ReadonlyMap<string, TableDefinition>, link: Link, isUpward: boolean): boolean {
  if (!isUpward) return hasChildren(next, link.parent.table, link.children);
  return next.get(link.child.table)?.links?.some(({ name }) => name === link.name) ?? false;
}

function linkInWords({ name, child }: Link): string {
  return `the link ${quote(name)} of table ${quote(child.table)}`;
}

function hasChildren(definitions: ReadonlyMap<string, TableDefinition>, parent: string, name: string): boolean {
  return [...definitions.values()].some(({ table, links }) =>
    links?.some((link) => link.parent === parent && (link.children ?? table) === name),
  );
}

function inUse(user: string, needed: string): RowcastError {
  return new RowcastError('CONFLICT', `${user} needs ${needed}. Change that definition first, or in the same define.`);
}
