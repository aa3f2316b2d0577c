import type { ReadGroup } from '../engine/read/group-reader.js';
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

export interface Group<Column extends string = string> {
  /** One part for each column grouped by: a number in a numeric column, else text; null for no value. */
  key: (number | string | null)[];
  count: number;
  totals: Record<Column, Totals>;
}

/** A group as plain data, which outlives the next commit. */
export function copyGroup(group: ReadGroup, columns: readonly string[]): Group {
  return { key: group.key, count: group.count, totals: copyTotals(group, columns) };
}

export function copyTotals(source: Pick<ReadGroup, 'totals'>, columns: readonly string[]): Record<string, Totals> {
  return byColumn(columns, (column) => {
    const { count, sum, average, min, max } = source.totals(column);
    return { count, sum, average, min, max };
  });
}

export function byColumn<Value>(columns: readonly string[], read: (column: string) => Value): Record<string, Value> {
  return Object.fromEntries(columns.map((column) => [column, read(column)]));
}
