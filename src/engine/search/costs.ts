// How well one word of a search is matched is packed into a positive 31-bit integer, its cost, so
// that the best match is the least. From the top: typos (2 bits), whether it is only a prefix (1),
// the column (6), the place in the text (10) and the text's length (12).

/** With more, a row's rank would not fit a double. */
export const MOST_WORDS = 24;
export const MOST_COLUMNS = 64;

/** In arrays of costs, so that a new array has no matches. */
export const NO_COST = 0;

const LAST_COLUMN = MOST_COLUMNS - 1;
const LAST_PLACE = 1023;
const LONGEST_TEXT = 4095;

/** A match's cost is the sum of the next three. */
export function costOfFit(typos: number, isPrefix: boolean): number {
  return (typos << 29) | (Number(isPrefix) << 28);
}

/** Never 0, so that no fit and place add up to `NO_COST`. */
export function costOfPlace(place: number): number {
  return (Math.min(place, LAST_PLACE) << 12) + 1;
}

/** The text must not be empty. */
export function costOfText(column: number, length: number): number {
  return (column << 22) + Math.min(length, LONGEST_TEXT) - 1;
}

/**
 * A row's rank is the sum of these over the words of the search. Each part of the cost gets room
 * for `wordCount` times its highest value, so that no sum carries into the part above it.
 */
export function rankOfCost(cost: number, wordCount: number): number {
  const fit = (cost >> 29) * (wordCount + 1) + ((cost >> 28) & 1);
  const column = fit * (wordCount * LAST_COLUMN + 1) + ((cost >> 22) & LAST_COLUMN);
  const place = column * (wordCount * LAST_PLACE + 1) + ((cost >> 12) & LAST_PLACE);
  return place * (wordCount * LONGEST_TEXT + 1) + (cost & LONGEST_TEXT);
}
