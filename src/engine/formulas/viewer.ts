import type { TablePlan } from '../definitions/table-plan.js';
import { RowcastError, quote } from '../errors.js';
import { isValue } from '../expression/tree.js';
import type { Columns } from '../values/json.js';
import { type Sight, type TableSight, WHOLE_TABLE } from './bind.js';
import { withCaller } from './formula.js';

/** Who is asking. With no role and no `canRead`, everything is visible. */
export interface Viewer {
  /** Picks the access rule in each table. */
  readonly role?: string | undefined;
  readonly claims?: Columns | undefined;
  canRead?(table: string): boolean;
}

/** The one place that says what a caller sees of each table. */
export function sightOf(viewer: Viewer | undefined, planOf: (table: string) => TablePlan | undefined): Sight {
  const seen = new Map<string, TableSight | undefined>();
  const look = (table: string): TableSight | undefined => {
    // Only `true` admits: an async check would answer with a promise, which is truthy.
    if (viewer?.canRead && (viewer.canRead(table) as unknown) !== true) return undefined;
    if (viewer?.role === undefined) return WHOLE_TABLE;
    const rule = planOf(table)?.access.get(viewer.role);
    if (!rule) return undefined;
    const allowsAll = isValue(rule.read) && rule.read.value === true;
    return { rows: allowsAll ? undefined : withCaller(rule.read, viewer.claims), hidden: rule.hidden };
  };
  return (table) => {
    if (!seen.has(table)) seen.set(table, look(table));
    return seen.get(table);
  };
}

export function mayNotRead(table: string): RowcastError {
  return new RowcastError('FORBIDDEN', `You may not read table ${quote(table)}. Use credentials that may.`);
}
