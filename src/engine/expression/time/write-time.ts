import { DAY, HOUR, MINUTE, SECOND, dateOf, floorTo } from './calendar.js';

/** A prime, so that times a whole number of hours or days apart still spread over all places. */
const REMEMBERED = 16_381;
const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** `2001-01-31`, for a time at midnight. */
export const writeDay = remembering((time) => dayParts(time).join(''));

/** `2001-01-31T14:00:00Z`, for a time in whole seconds. */
export const writeMoment = remembering((time) => {
  const clock = time - floorTo(time, DAY);
  const hour = TWO_DIGITS[Math.floor(clock / HOUR)];
  const minute = TWO_DIGITS[Math.floor(clock / MINUTE) % 60];
  // Joined, not added: V8 keeps a sum of strings as a tree of its parts.
  return [...dayParts(time), 'T', hour, ':', minute, ':', TWO_DIGITS[(clock / SECOND) % 60], 'Z'].join('');
});

function dayParts(time: number): string[] {
  const { year, month, day } = dateOf(time);
  return [String(year).padStart(4, '0'), '-', TWO_DIGITS[month]!, '-', TWO_DIGITS[day]!];
}

/** Many rows share an hour or a day. Giving them one string spares making it, and hashing it when it is stored. */
function remembering(write: (time: number) => string): (time: number) => string {
  let known: { readonly times: Float64Array; readonly texts: string[] } | undefined;
  return (time) => {
    known ??= { times: new Float64Array(REMEMBERED).fill(NaN), texts: new Array<string>(REMEMBERED) };
    const place = ((time / SECOND) >>> 0) % REMEMBERED;
    if (known.times[place] !== time) {
      known.times[place] = time;
      known.texts[place] = write(time);
    }
    return known.texts[place]!;
  };
}
