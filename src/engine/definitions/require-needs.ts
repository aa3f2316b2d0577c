import { RowcastError, quote } from '../errors.js';
import type { TableDefinition } from './definition.js';
import type { FamilyPlan } from './family-plan.js';
import { nameLink } from './links.js';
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
      const isThere = isUpward
        ? next.get(link.child.table)?.links?.some(({ name }) => name === link.name)
        : hasChildren(next, link.parent.table, link.children);
      if (!isThere && kept.has(JSON.stringify(site)))
        throw inUse(site.name, `the link ${quote(link.name)} of table ${quote(link.child.table)}`);
    }
  }
}

function hasChildren(definitions: ReadonlyMap<string, TableDefinition>, parent: string, name: string): boolean {
  return [...definitions.values()].some(({ table, links }) =>
    links?.some((link) => link.parent === parent && (link.children ?? table) === name),
  );
}

function inUse(user: string, needed: string): RowcastError {
  return new RowcastError('CONFLICT', `${user} needs ${needed}. Change that definition first, or in the same define.`);
}
