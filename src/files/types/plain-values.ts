import { parseDate } from './dates.js';
import { parseNumeral } from './numerals.js';

/** Longer text is no number, date or flag, and is spared the patterns. */
export const LONGEST_TYPED_TEXT = 400;

/** What databases, R, pandas and spreadsheets write for "no value". */
export function isNullWord(text: string): boolean {
  return text.length <= 4 && /^(na|n\/a|#n\/a|null|nan)$/i.test(text);
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
}

/** Whether a cell, seen alone, could be a number, a date or a boolean. */
export function looksTyped(text: string): boolean {
  if (text.length > LONGEST_TYPED_TEXT) return false;
  return parseNumeral(text) !== undefined || parseBoolean(text) !== undefined || parseDate(text) !== undefined;
}
