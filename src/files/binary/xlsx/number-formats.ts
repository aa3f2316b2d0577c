import { twoDigits } from '../../types/times.js';
import { type Workbook, tagsIn } from './workbook.js';

const DAY_MS = 86_400_000;
/** The formats that a workbook need not spell out. Those from 27 to 36 and from 50 on are Asian. */
const BUILT_IN_DATES = /^(1[4-9]|2[0-27-9]|3[0-6]|4[57]|5[0-8]|7[1-8]|8[01])$/;
const BUILT_IN_ELAPSED_TIME = '46';
/** Literal text, padding, colours and locales. */
const NOT_OF_THE_VALUE = /"[^"]*"|[\\_*].|\[[^\]]*\]/g;

export type TextWriter = (value: number) => string | undefined;

/** For each style, what makes text of a number that stands for something else: a date, a time or a padded code. */
export function textWritersOf({ styles = '', countsFrom1904 }: Workbook): (TextWriter | undefined)[] {
  const codes = new Map(tagsIn(styles, 'numFmt').map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
  const cellStyles = /<(?:\w+:)?cellXfs.*?cellXfs>/s.exec(styles)?.[0] ?? '';
  return tagsIn(cellStyles, 'xf').map(({ numFmtId = '0' }): TextWriter | undefined => {
    const code = codes.get(numFmtId);
    if (code === undefined ? numFmtId === BUILT_IN_ELAPSED_TIME : /\[(h+|m+|s+)\]/i.test(code)) return elapsedTime;
    if (code === undefined ? BUILT_IN_DATES.test(numFmtId) : isDateCode(code))
      return (days) => isoText(days, countsFrom1904);
    if (code === undefined || !/^0{3,}$/.test(code)) return undefined;
    return (value) =>
      Number.isSafeInteger(value) && value >= 0 ? String(value).padStart(code.length, '0') : undefined;
  });
}

function isDateCode(code: string): boolean {
  const bare = code.replaceAll(NOT_OF_THE_VALUE, '').replaceAll(/s\.0+/gi, 's');
  return /[dmyhs]/i.test(bare) && !/[#0?]|general|standard/i.test(bare);
}

/** A sheet counts days from its day 0, so a time on that day is a time of day. */
function isoText(days: number, countsFrom1904: boolean): string {
  // Excel counts a February 29 in 1900, which puts the days before it off by one.
  const dayZero = countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, days >= 0 && days < 60 ? 31 : 30);
  const date = new Date(dayZero + Math.round(days * DAY_MS));
  if (Number.isNaN(date.getTime())) return '#NUM!';
  return days >= 0 && days < 1 ? date.toISOString().slice(11, -1).replace('.000', '') : dateText(date);
}

/** With no zone, since a sheet has none. */
export function dateText(date: Date): string {
  return date.toISOString().replace(/((T00:00:00)?\.000)?Z$/, '');
}

function elapsedTime(days: number): string {
  const milliseconds = Math.round(Math.abs(days) * DAY_MS);
  const rest = new Date(milliseconds % 3_600_000).toISOString().slice(13, -1).replace('.000', '');
  return `${days < 0 ? '-' : ''}${twoDigits(Math.floor(milliseconds / 3_600_000))}${rest}`;
}
