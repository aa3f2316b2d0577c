import type { Cell } from '../../values/cell.js';
import { lowerCase } from '../../values/letter-case.js';
import { DAY, HOUR, MINUTE, SECOND, dateOf, firstDayOf, floorTo } from './calendar.js';
import { writeDay, writeMoment } from './write-time.js';

export interface Unit {
  /** When the year, week or hour that holds `time` began. */
  readonly start: (time: number) => number;
  readonly part: (time: number) => number;
  readonly write: (start: number) => string;
}

export const UNITS: ReadonlyMap<string, Unit> = new Map([
  ['year', ofMonths(12, (time) => dateOf(time).year)],
  ['quarter', ofMonths(3, (time) => Math.ceil(dateOf(time).month / 3))],
  ['month', ofMonths(1, (time) => dateOf(time).month)],
  ['week', { start: mondayOf, part: isoWeekOf, write: writeDay }],
  ['day', { start: (time) => floorTo(time, DAY), part: (time) => dateOf(time).day, write: writeDay }],
  ['hour', ofClock(HOUR, DAY)],
  ['minute', ofClock(MINUTE, HOUR)],
  ['second', ofClock(SECOND, MINUTE)],
]);

export function unitNamed(name: Cell): Unit | undefined {
  return typeof name === 'string' && name.length <= 'quarter'.length ? UNITS.get(lowerCase(name)) : undefined;
}

function ofMonths(months: number, part: Unit['part']): Unit {
  const start = (time: number): number => {
    const { year, month } = dateOf(time);
    return firstDayOf(year, month - ((month - 1) % months)) * DAY;
  };
  return { start, part, write: writeDay };
}

function ofClock(length: number, within: number): Unit {
  return {
    start: (time) => floorTo(time, length),
    part: (time) => Math.floor((time - floorTo(time, within)) / length),
    write: writeMoment,
  };
}

/** 1970 began three days after a Monday. */
function mondayOf(time: number): number {
  return floorTo(time + 3 * DAY, 7 * DAY) - 3 * DAY;
}

/** A week belongs to the year of its Thursday. */
function isoWeekOf(time: number): number {
  const thursday = mondayOf(time) + 3 * DAY;
  return Math.floor((thursday / DAY - firstDayOf(dateOf(thursday).year, 1)) / 7) + 1;
}
