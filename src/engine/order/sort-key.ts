import { checkBoolean, checkChoice, checkList, checkObject, checkString } from '../arguments.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import type { Column } from '../storage/column.js';

const COMPARISONS = ['AUTO', 'NUMBER', 'TEXT', 'IGNORE_CASE'] as const;

/** How a sort key compares cells. `AUTO` is `NUMBER` while the column is all numbers, else `TEXT`. */
export type Comparison = (typeof COMPARISONS)[number];

export interface SortKey {
  column: string;
  ascending: boolean;
  compare: Comparison;
}

export interface SortKeyInput {
  column: string;
  /** True by default. */
  ascending?: boolean;
  /** `AUTO` by default. */
  compare?: Comparison;
}

/** A sort key whose rule is fixed. An index sorts by these, so a column turning mixed harms none. */
export interface PinnedKey extends SortKey {
  compare: Exclude<Comparison, 'AUTO'>;
}

/** A pinned key with its column's cells at hand. */
export interface BoundKey extends Omit<PinnedKey, 'column'> {
  column: Column;
}

export function checkSortKeys(value: unknown, name: string, limits: EngineLimits): SortKey[] {
  const keys = checkList(value, name, (item, itemName) => {
    const key = checkObject(item, itemName, ['column', 'ascending', 'compare']);
    return {
      column: checkString(key.column, `${itemName}.column`),
      ascending: checkBoolean(key.ascending ?? true, `${itemName}.ascending`),
      compare: checkChoice(key.compare ?? 'AUTO', `${itemName}.compare`, COMPARISONS),
    };
  });
  return checkKeyCount(keys, name, limits);
}

/** The sorting rule: decided for the whole column, by every row that the table now holds. */
export function pinKey({ column, ascending, compare }: SortKey, isNumeric: boolean): PinnedKey {
  if (compare !== 'AUTO') return { column, ascending, compare };
  return { column, ascending, compare: isNumeric ? 'NUMBER' : 'TEXT' };
}

/** The text that a `TEXT` or `IGNORE_CASE` key compares. */
export function sortText(text: string, compare: Comparison): string {
  return compare === 'IGNORE_CASE' ? text.toLowerCase() : text;
}
