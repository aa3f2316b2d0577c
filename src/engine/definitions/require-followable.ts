import { type RowcastError, badInput, quote } from '../errors.js';
import type { TableDefinition } from './definition.js';
import type { FamilyPlan } from './family-plan.js';
import { type Link, nameLink } from './links.js';
import { SourceReach } from './source-reach.js';
import type { TablePlan } from './table-plan.js';

/** The sets of columns that Postgres keeps unique in a table. Undefined unless the table is followed. */
export type SourceKeys = (table: string) => readonly (readonly string[])[] | undefined;

/** Throws if some part of the family's definitions could change the rows of a followed table, or refuse a change to them. */
export function requireFollowable(plan: FamilyPlan, keysOf: SourceKeys): void {
  const followed = [...plan.tables.keys()].filter(keysOf);
  if (followed.length === 0) return;
  const reach = new SourceReach(plan, followed);
  for (const [table, tablePlan] of plan.tables) {
    const sourceKeys = keysOf(table);
    if (sourceKeys) checkFollowed(tablePlan.definition, sourceKeys, plan.trails.has(table));
    else checkReached(tablePlan, reach);
  }
  for (const link of plan.links.all) checkLink(link, reach, plan);
}

function checkFollowed(
  { table, columns = [], keys = [], links = [], checks = [], keep }: TableDefinition,
  sourceKeys: NonNullable<ReturnType<SourceKeys>>,
  isTrail: boolean,
): void {
  const refusal = (what: string, fix: string = 'Leave that to Postgres.'): RowcastError =>
    badInput(`Table ${quote(table)} follows Postgres, so it cannot have ${what}. ${fix}`);
  for (const column of columns) {
    const rule = (['required', 'type', 'default', 'autoNumber'] as const).find((part) => column[part]);
    if (rule) throw refusal(`${rule} on column ${quote(column.name)}`);
  }
  if (checks[0]) throw refusal(`the check ${quote(checks[0].name)}`);
  if (keep) throw refusal('keep', 'Delete old rows in Postgres.');
  if (isTrail) throw refusal('an audit trail written into it', 'Audit into another table.');
  for (const key of keys) {
    const name = `the key ${quote(key.name)}`;
    if (key.ignoreCase) throw refusal(`ignoreCase on ${name}`, 'Leave it out.');
    if (!sourceKeys.some((unique) => unique.every((column) => key.columns.includes(column))))
      throw refusal(
        `${name}, which Postgres does not keep unique`,
        'Give those columns a unique constraint there first.',
      );
  }
  for (const { name, mustExist, onDelete = 'NONE', onUpdate = 'NONE' } of links) {
    if (mustExist || onDelete !== 'NONE' || onUpdate !== 'NONE')
      throw refusal(`mustExist, onDelete or onUpdate on link ${quote(name)}`);
  }
}

function checkReached({ definition: { table, columns = [], keys = [] }, checks }: TablePlan, reach: SourceReach): void {
  const ofTable = `of table ${quote(table)}`;
  for (const { name, required, type } of columns) {
    if ((required || type) && reach.changesCells({ table, columns: [name] }))
      throw couldRefuse(`The rule ${required ? 'required' : 'type'} on column ${quote(name)} ${ofTable}`);
  }
  for (const key of keys)
    if (reach.changesCells({ table, columns: key.columns })) throw couldRefuse(`The key ${quote(key.name)} ${ofTable}`);
  for (const { name, formula } of checks)
    if (reach.changesResult(table, formula)) throw couldRefuse(`The check ${quote(name)} ${ofTable}`);
}

function checkLink(link: Link, reach: SourceReach, plan: FamilyPlan): void {
  const { child, parent, mustExist, onDelete, onUpdate } = link;
  const name = nameLink(child.table, link);
  if (mustExist && (reach.movesParents(link) || reach.changesCells(child)))
    throw couldRefuse(`${name} has mustExist, which`);
  if (
    (onDelete === 'RESTRICT' && reach.deletesRows(parent.table)) ||
    (onUpdate === 'RESTRICT' && reach.changesCells(parent))
  )
    throw couldRefuse(`${name} has RESTRICT, which`);
  // Such a cascade can go round for ever, and is then refused.
  const hasComputedKey = parent.columns?.some((column) => plan.tables.get(parent.table)!.computedNames.has(column));
  if (hasComputedKey && onUpdate === 'CASCADE' && reach.changesCells(parent))
    throw couldRefuse(`${name} cascades from a computed key, which`);
}

function couldRefuse(rule: string): RowcastError {
  return badInput(`${rule} could refuse a change that Postgres has made to a followed table. Leave it out.`);
}
