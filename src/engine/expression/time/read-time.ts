import type { Cell } from '../../values/cell.js';
import { DAY, HOUR, MINUTE, SECOND, firstDayOf, isInCalendar } from './calendar.js';

// `Date.parse` is not used: what it accepts, and in which time zone, depends on the machine.
// A part that is wrong reads as NaN, which carries through to the result.

/** The whole milliseconds since 1970 that a cell stands for, if it is a time. */
export function readTime(cell: Cell): number | null {
  const time = typeof cell === 'string' ? readIsoText(cell) : typeof cell === 'number' ? Math.floor(cell) : NaN;
  return isInCalendar(time) ? time : null;
}

/** `2001-01`, `2001-01-31`, or that with a time of day. */
function readIsoText(text: string): number {
  const year = twoDigits(text, 0, 99) * 100 + twoDigits(text, 2, 99);
  const month = twoDigits(text, 5, 12);
  if (text[4] !== '-' || !(month >= 1)) return NaN;
  const first = firstDayOf(year, month);
  if (text.length === 7) return first * DAY;
  const day = twoDigits(text, 8, 31);
  if (text[7] !== '-' || day < 1 || (day > 28 && first + day > firstDayOf(year, month + 1))) return NaN;
  return (first + day - 1) * DAY + (text.length === 10 ? 0 : readTimeOfDay(text));
}

/** After the date: `T14:05`, then optional seconds, fraction and zone. */
function readTimeOfDay(text: string): number {
  if ((text[10] !== 'T' && text[10] !== ' ' && text[10] !== 't') || text[13] !== ':') return NaN;
  let time = twoDigits(text, 11, 23) * HOUR + twoDigits(text, 14, 59) * MINUTE;
  let at = 16;
  if (text[at] === ':') {
    // A leap second stays in its own minute.
    time += Math.min(twoDigits(text, 17, 60), 59) * SECOND;
    at = 19;
    if ((text[at] === '.' || text[at] === ',') && digit(text, at + 1) >= 0) {
      for (let worth = 100; digit(text, ++at) >= 0; worth = Math.floor(worth / 10)) time += digit(text, at) * worth;
    }
  }
  return time - readZone(text, at);
}

/** Nothing, `Z`, `+01`, `+0100` or `+01:00`, up to the end of the text. */
function readZone(text: string, at: number): number {
  const length = text.length - at;
  if (length === 0 || (length === 1 && (text[at] === 'Z' || text[at] === 'z'))) return 0;
  const sign = text[at] === '+' ? 1 : text[at] === '-' ? -1 : NaN;
  const hasMinutes = length === 5 || (length === 6 && text[at + 3] === ':');
  const minutes = hasMinutes ? twoDigits(text, text.length - 2, 59) : length === 3 ? 0 : NaN;
  return sign * (twoDigits(text, at + 1, 23) * HOUR + minutes * MINUTE);
}

function twoDigits(text: string, at: number, highest: number): number {
  const number = digit(text, at) * 10 + digit(text, at + 1);
  return number <= highest ? number : NaN;
}

function digit(text: string, at: number): number {
  const value = text.charCodeAt(at) - 0x30;
  return value >= 0 && value <= 9 ? value : NaN;
}
