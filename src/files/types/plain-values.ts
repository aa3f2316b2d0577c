import { parseDate } from './dates.js';
import { bareMonthOf, monthNamed } from './month-names.js';
import { parseNumeral } from './numerals.js';

/** Longer text is no number, date or flag, and is spared the patterns. */
export const LONGEST_TYPED_TEXT = 400;

/** What databases, R, pandas and spreadsheets write for "no value". */
export function isNullWord(text: string): boolean {
  return text.length <= 4 && /^(na|n\/a|#n\/a|null|nan)$/i.test(text);
}

/** What else stands for "no value": in dumps, in the tables of statistics offices, and as a spreadsheet's errors. */
const PLACEHOLDER =
  /^(\\N|[-–—]{1,3}|\.{1,3}|…|:|\?|\*{1,3}|None|nil|NaT|[nN]\.[aA]\.?|[nN]\/[dD]|[(<[](null|NULL|NA|N\/A)[)>\]]|\([XDS]\)|\[[cxz]\]|#(DIV\/0!|VALUE!|REF!|NUM!|NULL!|NAME\?)|0000-00-00( 00:00:00)?)$/;

export function isPlaceholder(text: string): boolean {
  return text.length < 20 && PLACEHOLDER.test(text);
}

export function parseBoolean(text: string): boolean | undefined {
  return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
}

/** Whether a cell, seen alone, could be a number, a date, a month or a boolean. */
export function looksTyped(text: string): boolean {
  if (text.length > LONGEST_TYPED_TEXT) return false;
  if (bareMonthOf(text) > 0) return true;
  return parseNumeral(text) !== undefined || parseBoolean(text) !== undefined || parseDate(text) !== undefined;
}

const LOOKALIKES = [
  /^[<>~≈≤≥]=? ?-?[\d.,]*\d$/, // <5
  /^-?\p{Sc}?\d[\d.,]* ?(k|K|M|B|bn|[kKMGT]i?B|[km]?g|[kcm]?m|m?s|h|min|x)$/u, // 1.2K, 5kg
  /^(USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|SEK|NOK|DKK|PLN|kr\.?|Rs\.?) ?-?\d[\d., ]*$/,
  /^-?\d+:\d\d(:\d\d)?([.,]\d+)?( ?[A-Z]{1,4}| ?[+-]\d\d:?\d\d)?$/, // 25:10, 9:30 EST
  /^(\d+ )?\d\d?\/\d\d?$/, // 3/4, as a fraction or a day
  /^\d\d?([/.])\d\d?\1\d{4}\b/, // A day that does not exist, or one with more after it.
  /^\d\d?( ?h ?\d\d|[:.]\d\d ?(Uhr|uur|h))$/, // 9h30, 9:30 Uhr
  /^(19|20)\d\d[- ]?[MW]\d\d?$/, // 2024M2, which sorts after 2024M10
  /^\d+(st|nd|rd|th)$/,
  /^[-+]?(inf|infinity|∞)$/i,
  /^[QH][1-4][-/ ]?'?(\d\d){1,2}$/,
  /^\d{4}[年년] ?\d\d?[月월]/,
];

/** Whether text that no type takes would still pass for a number, a date or a time with a reader. */
export function isLookalike(text: string): boolean {
  if (text.length > 40) return false;
  if (LOOKALIKES.some((pattern) => pattern.test(text))) return true;
  const words = text.match(/\p{L}+/gu) ?? [];
  const mostWords = /\d/.test(text) ? 3 : 1;
  return words.length <= mostWords && words.some((word) => monthNamed(word) > 0);
}
