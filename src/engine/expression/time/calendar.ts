// The Gregorian calendar in UTC. A day is a count of days since 1970-01-01, and a time is one of milliseconds.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const LEAP_DAYS_BEFORE_1970 = 477;
const EARLIEST = firstDayOf(0, 1) * DAY;
const AFTER_LATEST = firstDayOf(10_000, 1) * DAY;

/** Whether its year has four digits, which makes the order of texts that of times. */
export function isInCalendar(time: number): boolean {
  return time >= EARLIEST && time < AFTER_LATEST;
}

/** `month` counts from 1, and 13 is the next January. */
export function firstDayOf(year: number, month: number): number {
  const last = month > 2 ? year : year - 1;
  const leapDays = Math.floor(last / 4) - Math.floor(last / 100) + Math.floor(last / 400);
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970 + DAYS_BEFORE_MONTH[month - 1]!;
}

export function dateOf(time: number): CalendarDate {
  const day = Math.floor(time / DAY);
  // Both guesses are right or one too high.
  let year = 1970 + Math.floor((day + 2) / 365.2425);
  if (firstDayOf(year, 1) > day) year--;
  let month = Math.min(12, Math.floor((day - firstDayOf(year, 1)) / 29) + 1);
  if (firstDayOf(year, month) > day) month--;
  return { year, month, day: day - firstDayOf(year, month) + 1 };
}

export function floorTo(time: number, length: number): number {
  return Math.floor(time / length) * length;
}
