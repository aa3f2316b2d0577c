import type { GroupCondition, GroupSortKey } from '../engine/totals/group-query.js';
import type { Totals } from '../engine/totals/totals.js';

export interface WindowOptions {
  /** 0 by default. */
  offset?: number;
  /** 100 by default. `Infinity` takes all. */
  limit?: number;
}

export const WINDOW_FIELDS: readonly string[] = ['offset', 'limit'];

export interface GroupOptions<Column extends string = string> extends WindowOptions {
  /** By default, and among equals, groups ascend by key. */
  orderBy?: readonly GroupSortKey[];
  having?: readonly GroupCondition[];
  /** The columns to total in each group. */
  totals?: readonly Column[];
}

export interface Group<Column extends string = string, Figure extends keyof Totals = keyof Totals> {
  /** One part for each column grouped by: a number in a numeric column, else text; null for no value. */
  key: (number | string | null)[];
  count: number;
  totals: Record<Column, Pick<Totals, Figure>>;
}

/** Returns what makes an object with a value under each of these names. */
export function recordMaker<Source, Value>(
  names: readonly string[],
  read: (source: Source, name: string) => Value,
): (source: Source) => Record<string, Value> {
  // A copy has its own keys already, so that `__proto__` is a key like any other.
  const template = Object.fromEntries(names.map((name) => [name, null])) as Record<string, Value>;
  return (source) => {
    const record = { ...template };
    for (const name of names) record[name] = read(source, name);
    return record;
  };
}
