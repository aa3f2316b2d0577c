import type { DateOrder } from '../read-options.js';
import { monthNamed } from './month-names.js';
import { TIME_AFTER_DATE, type Time, type TimeStyle, timeOf, timeParts, twoDigits } from './times.js';

// `Date.parse` is not used: what it admits, and in which time zone, depends on the machine.

export interface Day {
  readonly year: number;
  readonly month: number;
  /** Undefined in `Jan 2000`. */
  readonly day: number | undefined;
}

/** A date as written, with the day that it means under each order that fits. */
export interface WrittenDate extends Readonly<Record<DateOrder, Day | undefined>> {
  readonly hasShortYear: boolean;
  readonly time: Time | undefined;
  /** What else a month may be: `Jan-24` a day, and `2011/12` a season. */
  readonly mayBe?: 'day' | 'season';
}

const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(Z?))?$/;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?|\p{L}{3,12})\2(\d\d?)$/u;
const YEAR_LAST = /^(\d\d?)([-/]|\. ?)(\d\d?)\2(\d{4}|\d\d)$/;
const DAY_THEN_NAME = /^(\d\d?)(?:st|nd|rd|th|er|º|\.)?[-/ ]?(\p{L}{3,12})\.?,?[-/ ]?(\d{4}|\d\d)$/iu;
const NAME_FIRST = /^(\p{L}{3,12})\.?,?[-/ ]+(?:(\d\d?)(?:st|nd|rd|th)?(?:[-/]|, ?| ))?(\d{4})$/iu;
/** Narrower than the others, since `1-2000` is a range and `5/1000` a ratio. */
const MONTH_THEN_YEAR = /^(\d\d?(?=\/)|\d\d)[-/]((?:19|20)\d\d)$/;
const YEAR_THEN_MONTH = /^((?:19|20)\d\d)(?:[-/](\d\d)|[-/ ](\p{L}{3,12})\.?)$/u;
const NAME_THEN_SHORT_YEAR = /^(\p{L}{3,12})\.?(-| ?['’])(\d\d)$/u;
/** The small words of `1 de mayo de 2000` and `1 maja 2000 r.`. */
const FILLERS = / del?(?= )|(?<=\d{4}) ?[rг]\.$/giu;
/** As POSIX has it, 69 is 1969 and 68 is 2068. */
const FIRST_SHORT_YEAR = 69;

export function parseDate(cell: string): WrittenDate | undefined {
  const iso = ISO.exec(cell);
  if (iso) return isoDate(iso);
  const text = cell.normalize().replaceAll(/\s{2,}|[^\S ]/g, ' ');
  const clock = text.includes(':') ? TIME_AFTER_DATE.exec(text) : null;
  const time = clock ? timeOf(clock) : undefined;
  if (clock && !time) return undefined;
  const dated = (clock ? text.slice(0, clock.index) : text).replace(FILLERS, '');
  // Spanish "mar" is a day and a month, so only English weekdays are known.
  const date = dated.replace(WEEKDAY, '');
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
  if ((parts = NAME_FIRST.exec(date)))
    return parts[2] || !time ? sure(dayOf(parts[3]!, parts[1]!, parts[2])) : undefined;
  return time ? undefined : parseMonth(date);
}

/** The commonest form, at a fraction of the cost. */
function isoDate([, year, month, day, hour, minute, second, fraction = '', zone = '']: RegExpExecArray):
  WrittenDate | undefined {
  const date = dayOf(year!, month!, day);
  const time = hour === undefined ? undefined : { hour: Number(hour), minute: Number(minute), second, fraction, zone };
  const isReal = !time || (time.hour <= 23 && time.minute <= 59 && Number(second ?? 0) <= 60);
  return date && isReal ? { dmy: date, mdy: date, ymd: date, hasShortYear: false, time } : undefined;
}

function parseMonth(text: string): WrittenDate | undefined {
  const monthOf = (year: string, month: string, mayBe?: WrittenDate['mayBe']): WrittenDate | undefined => {
    const day = dayOf(year, month, undefined);
    return day && { dmy: day, mdy: day, ymd: day, hasShortYear: false, time: undefined, mayBe };
  };
  let parts = MONTH_THEN_YEAR.exec(text);
  if (parts) return monthOf(parts[2]!, parts[1]!);
  if ((parts = YEAR_THEN_MONTH.exec(text))) {
    const isNextYear = Number(parts[2]) === (Number(parts[1]) + 1) % 100;
    return monthOf(parts[1]!, parts[2] ?? parts[3]!, isNextYear ? 'season' : undefined);
  }
  parts = NAME_THEN_SHORT_YEAR.exec(text);
  if (!parts) return undefined;
  const isDayOfMonth = parts[2] === '-' && Number(parts[3]) >= 1 && Number(parts[3]) <= 31;
  return monthOf(parts[3]!, parts[1]!, isDayOfMonth ? 'day' : undefined);
}

function dayOf(yearText: string, monthText: string, dayText: string | undefined): Day | undefined {
  const written = Number(yearText);
  const year = yearText.length > 2 ? written : written + (written < FIRST_SHORT_YEAR ? 2000 : 1900);
  const month = monthText.length <= 2 ? Number(monthText) : monthNamed(monthText);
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

export function isoText(day: Day, time: Time | undefined, style: TimeStyle): string {
  if (time && style.movesToUtc && time.zone.length > 1) return isoText(...inUtc(day, time), style);
  const month = `${String(day.year).padStart(4, '0')}-${twoDigits(day.month)}`;
  if (day.day === undefined) return month;
  // Joined, not added: V8 keeps a sum of strings as a tree of its parts, at several times the size.
  const parts = [month, '-', twoDigits(day.day)];
  if (time) parts.push('T', ...timeParts(time, style));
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

/** Days past the 28th are left to `parseDate`, which knows the length of each month. */
const SURELY_ISO =
  /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])(?:[T ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?Z?)?$/;

/** A negative number that ISO 8601 dates share if they are written alike, and 0 for other text. It spares most of them the parsing. */
export function isoShapeOf(text: string): number {
  return SURELY_ISO.test(text) ? -(2 * text.length + (text.endsWith('Z') ? 1 : 0)) : 0;
}
