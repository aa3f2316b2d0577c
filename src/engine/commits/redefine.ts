import type { Meter } from '../computed/meter.js';
import {
  type DefinitionChange,
  type TableDefinition,
  changeDefinition,
  structureOf,
  tablesNamedIn,
} from '../definitions/definition.js';
import { type FamilyPlan, familiesOf, planFamily } from '../definitions/family-plan.js';
import { requireNeeds, requireViewNeeds } from '../definitions/require-needs.js';
import type { Family } from '../rules/family.js';
import { type Steps, runNow } from '../steps.js';
import type { Draft } from './draft.js';

export interface Redefined {
  /** Every table whose definition or family is new. */
  readonly changed: string[];
  /** Those that were copied and computed anew, whose rows have yet to be held to the rules. */
  readonly rebuilt: string[];
}

/** Changes definitions and drops a table, on copies where rows are concerned, so that a refusal has nothing to undo. */
export function* redefine(
  draft: Draft,
  changes: readonly DefinitionChange[],
  dropped: string | undefined,
  meter: Meter,
): Steps<Redefined> {
  const named = changes.flatMap((change) => [change.table, ...tablesNamedIn(change)]);
  const oldFamilies = new Set(
    [...named, ...(dropped === undefined ? [] : [dropped])].flatMap((name) => draft.get(name)?.family ?? []),
  );
  const next = new Map<string, TableDefinition>(named.map((table) => [table, { table }]));
  for (const { plan } of oldFamilies) for (const [table, { definition }] of plan.tables) next.set(table, definition);
  for (const change of changes) next.set(change.table, changeDefinition(next.get(change.table), change));
  if (dropped !== undefined) next.delete(dropped);
  for (const { plan } of oldFamilies) {
    requireNeeds(plan, next);
    requireViewNeeds(plan, next, (table) => draft.get(table)!.views);
  }

  const result: Redefined = { changed: [], rebuilt: [] };
  const plans: FamilyPlan[] = [];
  for (const definitions of familiesOf(next.values())) {
    if (!isAsItWas(draft, definitions)) plans.push(yield* planFamily(definitions));
    meter.spend(definitions.size);
    if (meter.isPauseDue) yield;
  }
  if (dropped !== undefined) draft.own.set(dropped, undefined);
  for (const plan of plans) {
    const names = plan.tableNames;
    for (const name of names) result.changed.push(name);
    if (keepsStructure(draft, plan)) {
      draft.onInstall.push(() => replan(draft, plan, meter));
      continue;
    }
    yield* draft.copy(names);
    for (const name of names) {
      if (!draft.get(name)) draft.open(name).isBlank = true;
      meter.spend(1);
      if (meter.isPauseDue) yield;
    }
    yield* draft.bind(plan, meter);
    for (const name of names) result.rebuilt.push(name);
  }
  return result;
}

function isAsItWas(draft: Draft, definitions: ReadonlyMap<string, TableDefinition>): boolean {
  return [...definitions].every(([name, definition]) => {
    const table = draft.get(name);
    return (
      table &&
      familySize(table.family) === definitions.size &&
      JSON.stringify(table.definition) === JSON.stringify(definition)
    );
  });
}

function keepsStructure(draft: Draft, { tables }: FamilyPlan): boolean {
  return [...tables].every(([name, { definition }]) => {
    const table = draft.get(name);
    return (
      table && familySize(table.family) === tables.size && structureOf(table.definition) === structureOf(definition)
    );
  });
}

function familySize(family: Family | undefined): number {
  return family?.plan.tables.size ?? 1;
}

/** A table with no family had no structure, so its new one has nothing to build. */
function replan(draft: Draft, plan: FamilyPlan, meter: Meter): void {
  const { family } = draft.get(plan.tableNames[0]!)!;
  if (family) family.plan = plan;
  else runNow(draft.bind(plan, meter));
}
