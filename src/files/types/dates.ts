import type { DateOrder } from '../read-options.js';

// `Date.parse` is not used: what it admits, and in which time zone, depends on the machine.

export interface Day {
  readonly year: number;
  readonly month: number;
  /** Undefined in `Jan 2000`. */
  readonly day: number | undefined;
}

export interface Time {
  readonly hour: number;
  readonly minute: number;
  readonly second: string | undefined;
  readonly fraction: string;
  /** `Z`, an offset such as `+01:00`, or empty. */
  readonly zone: string;
}

/** A date as written, with the day that it means under each order that fits. */
export interface WrittenDate extends Readonly<Record<DateOrder, Day | undefined>> {
  readonly hasShortYear: boolean;
  readonly time: Time | undefined;
}

/** How the times of one column are written, so that their text sorts by time. */
export interface TimeStyle {
  readonly hasSeconds: boolean;
  readonly fractionDigits: number;
  readonly movesToUtc: boolean;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const TIME =
  /(?:T|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?|[a-z]{3,9})\2(\d\d?)$/i;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d{4}|\d\d)$/i;
const NAME_FIRST = /^([a-z]{3,9})\.?[-/ ]+(?:(\d\d?)(?:st|nd|rd|th)?(?:[-/]|, ?| ))?(\d{4})$/i;
/** As POSIX has it, 69 is 1969 and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;

export function parseDate(cell: string): WrittenDate | undefined {
  const text = cell.replaceAll(/\s{2,}|[^\S ]/g, ' ');
  const clock = text.includes(':') ? TIME.exec(text) : null;
  const time = clock ? timeOf(clock) : undefined;
  if (clock && !time) return undefined;
  const date = (clock ? text.slice(0, clock.index) : text).replace(WEEKDAY, '');
  const sure = (day: Day | undefined, hasShortYear: boolean = false): WrittenDate | undefined =>
    day && { dmy: day, mdy: day, ymd: day, hasShortYear, time };

  let parts = YEAR_FIRST.exec(date);
  // 2024.1.2 is a version number.
  if (parts) return parts[2] === '.' && date.length < 10 ? undefined : sure(dayOf(parts[1]!, parts[3]!, parts[4]));
  if ((parts = YEAR_LAST.exec(date))) {
    const [, first = '', separator, second = '', last = ''] = parts;
    const hasShortYear = last.length === 2;
    if (hasShortYear && separator === '.' && date.length < 8) return undefined;
    const dmy = dayOf(last, second, first);
    const mdy = dayOf(last, first, second);
    const ymd = hasShortYear && first.length === 2 ? dayOf(first, second, last) : undefined;
    return (dmy ?? mdy ?? ymd) && { dmy, mdy, ymd, hasShortYear, time };
  }
  if ((parts = DAY_THEN_NAME.exec(date))) {
    const [, first = '', month = '', last = ''] = parts;
    const written = sure(dayOf(last, month, first), last.length === 2);
    return written?.hasShortYear ? { ...written, ymd: dayOf(first, month, last) } : written;
  }
  parts = NAME_FIRST.exec(date);
  return parts && (parts[2] || !time) ? sure(dayOf(parts[3]!, parts[1]!, parts[2])) : undefined;
}

function dayOf(yearText: string, monthText: string, dayText: string | undefined): Day | undefined {
  const written = Number(yearText);
  const year = yearText.length > 2 ? written : written + (written < FIRST_SHORT_YEAR ? 2000 : 1900);
  const month =
    monthText.length <= 2
      ? Number(monthText)
      : MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const day = dayText === undefined ? undefined : Number(dayText);
  const isReal = month >= 1 && month <= 12 && (day === undefined || (day >= 1 && day <= daysIn(year, month)));
  // 4711-2-3 is a part number, but systems write the years 1 and 9999 for "always" and "never".
  const isLikely = (year >= 1000 && year < 3000) || year === 1 || year === 9999;
  return isReal && isLikely ? { year, month, day } : undefined;
}

function daysIn(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

function timeOf([, hourText, minuteText, second, fraction = '', half, zoneText]: RegExpExecArray): Time | undefined {
  const written = Number(hourText);
  const minute = Number(minuteText);
  if (written > (half ? 12 : 23) || minute > 59 || Number(second ?? 0) > 60) return undefined;
  const hour = half ? (written % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : written;
  if (zoneText === undefined) return { hour, minute, second, fraction, zone: '' };
  const [, hours, minutes = '00'] = /([+-]\d\d):?(\d\d)?/.exec(zoneText) ?? [];
  if (Math.abs(Number(hours ?? 0)) > 14 || Number(minutes) > 59) return undefined;
  return { hour, minute, second, fraction, zone: hours === undefined ? 'Z' : `${hours}:${minutes}` };
}

export function isoText(day: Day, time: Time | undefined, style: TimeStyle): string {
  if (time && style.movesToUtc && time.zone.length > 1) return isoText(...inUtc(day, time), style);
  const month = `${String(day.year).padStart(4, '0')}-${twoDigits(day.month)}`;
  if (day.day === undefined) return month;
  // Joined, not added: V8 keeps a sum of strings as a tree of its parts, at several times the size.
  const parts = [month, '-', twoDigits(day.day)];
  if (time) {
    const fraction = time.fraction.padEnd(style.fractionDigits, '0');
    parts.push('T', twoDigits(time.hour), ':', twoDigits(time.minute));
    parts.push(style.hasSeconds ? `:${time.second ?? '00'}` : '', fraction && `.${fraction}`, time.zone);
  }
  return parts.join('');
}

function inUtc({ year, month, day }: Day, time: Time): [Day, Time] {
  const offsetMinutes = Number(`${time.zone[0]!}1`) * (Number(time.zone.slice(1, 3)) * 60 + Number(time.zone.slice(4)));
  const moment = new Date(0);
  moment.setUTCFullYear(year, month - 1, day);
  moment.setUTCHours(time.hour, time.minute - offsetMinutes);
  return [
    { year: moment.getUTCFullYear(), month: moment.getUTCMonth() + 1, day: moment.getUTCDate() },
    { ...time, hour: moment.getUTCHours(), minute: moment.getUTCMinutes(), zone: 'Z' },
  ];
}

function twoDigits(number: number): string {
  return number < 10 ? `0${number}` : String(number);
}
