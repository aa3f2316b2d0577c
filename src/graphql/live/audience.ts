import type { FamilyPlan } from '../../engine/definitions/family-plan.js';
import type { Engine } from '../../engine/engine.js';
import { leavesOf } from '../../engine/expression/tree.js';
import { type Formula, crossesLink } from '../../engine/formulas/formula.js';
import { valueIn } from '../../engine/values/row.js';
import { type Rights, RoleRights } from '../../service/rights.js';

/** The clients who see the same of a table and of those linked to it, and so may share a feed. */
export interface Audience {
  readonly key: string;
  /** Whether a new definition has made the key wrong. */
  readonly isOutdated?: () => boolean;
}

/** Users with one role are alike if they agree on the claims that its read rules use. */
export function audienceOf(rights: Rights, table: string, engine: Engine): Audience {
  if (!(rights instanceof RoleRights)) return { key: String(idOf(rights)) };
  const { role, claims } = rights;
  const usedNow = (): readonly string[] => claimsUsed(engine.tables.get(table)?.family?.plan, role);
  const used = usedNow();
  return {
    key: JSON.stringify([role, used, used.map((name) => valueIn(claims, name) ?? null)]),
    isOutdated() {
      const names = usedNow();
      return names !== used && JSON.stringify(names) !== JSON.stringify(used);
    },
  };
}

const usedByPlan = new WeakMap<FamilyPlan, Map<string, readonly string[]>>();

function claimsUsed(plan: FamilyPlan | undefined, role: string): readonly string[] {
  if (!plan) return [];
  const known = usedByPlan.get(plan)?.get(role);
  if (known) return known;
  const rules = [...plan.tables.values()].flatMap(({ access }) => access.get(role)?.read ?? []);
  const names = [...new Set(rules.flatMap(claimsIn))].toSorted();
  usedByPlan.set(plan, (usedByPlan.get(plan) ?? new Map<string, readonly string[]>()).set(role, names));
  return names;
}

function claimsIn(formula: Formula): string[] {
  return leavesOf(formula).flatMap((source) => {
    if (source.kind === 'claim') return [source.name];
    return crossesLink(source) && source.value ? claimsIn(source.value) : [];
  });
}

const rightsIds = new WeakMap<Rights, number>();
let lastRightsId = 0;

function idOf(rights: Rights): number {
  if (!rightsIds.has(rights)) rightsIds.set(rights, ++lastRightsId);
  return rightsIds.get(rights)!;
}
