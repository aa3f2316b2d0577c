import { checkBoolean, checkChoice, checkList, checkObject, checkString, isGiven } from '../arguments.js';
import { badInput } from '../errors.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import type { Column } from '../storage/column.js';
import { checkLocale } from './natural.js';

export const COMPARISONS = ['AUTO', 'NUMBER', 'TEXT', 'IGNORE_CASE', 'NATURAL'] as const;

/** How a sort key compares cells. `AUTO` is `NUMBER` while the column is all numbers, else `TEXT`. */
export type Comparison = (typeof COMPARISONS)[number];

export interface SortKey {
  column: string;
  ascending: boolean;
  compare: Comparison;
  /** Present only if it was given. */
  locale?: string;
}

export interface SortKeyInput {
  column: string;
  /** True by default. */
  ascending?: boolean;
  /** `AUTO` by default. */
  compare?: Comparison;
  /** The language whose alphabet `NATURAL` follows, such as `sv`. `en` by default. */
  locale?: string;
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
  return checkKeys(value, name, limits, checkLocale);
}

/** For keys that another machine has accepted, and whose locales this one may lack. */
export function checkStoredSortKeys(value: unknown, name: string, limits: EngineLimits): SortKey[] {
  return checkKeys(value, name, limits, checkString);
}

function checkKeys(value: unknown, name: string, limits: EngineLimits, localeOf: typeof checkLocale): SortKey[] {
  const keys = checkList(value, name, (item, itemName): SortKey => {
    const key = checkObject(item, itemName, ['column', 'ascending', 'compare', 'locale']);
    const checked = {
      column: checkString(key.column, `${itemName}.column`),
      ascending: checkBoolean(key.ascending ?? true, `${itemName}.ascending`),
      compare: checkChoice(key.compare ?? 'AUTO', `${itemName}.compare`, COMPARISONS),
    };
    if (!isGiven(key.locale)) return checked;
    if (checked.compare !== 'NATURAL')
      throw badInput(`${itemName}.locale applies only to natural order. Set compare to NATURAL, or leave it out.`);
    return { ...checked, locale: localeOf(key.locale, `${itemName}.locale`) };
  });
  return checkKeyCount(keys, name, limits);
}

/** The sorting rule: decided for the whole column, by every row that the table now holds. */
export function pinKey({ column, ascending, compare, locale }: SortKey, isNumeric: boolean): PinnedKey {
  if (compare === 'NATURAL' && locale !== undefined) return { column, ascending, compare, locale };
  if (compare !== 'AUTO') return { column, ascending, compare };
  return { column, ascending, compare: isNumeric ? 'NUMBER' : 'TEXT' };
}

/** The text that a key compares, unless it is a `NUMBER` key. */
export function sortText(text: string, compare: Comparison): string {
  return compare === 'IGNORE_CASE' ? text.toLowerCase() : text;
}
