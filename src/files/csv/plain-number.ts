import type { DecimalMark } from '../read-options.js';

const MINUS = 0x2d;
const POINT = 0x2e;
const COMMA = 0x2c;
const ZERO = 0x30;
/** So many digits are a whole number that a double holds, and dividing it by a power of ten rounds as `Number` does. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** Reads the commonest numerals, such as `-12` and `3.50`, from bytes. All others go by way of their text. */
export class PlainNumber {
  /** Taking its mark, if it has one, for the decimal mark. */
  value = 0.5;
  mark: DecimalMark | undefined = undefined;
  /** Numerals of one shape tell a `NumberSurvey` the same, so it needs to see only the first. */
  shape = 0;

  read(bytes: Buffer, from: number, to: number): boolean {
    const isNegative = bytes[from] === MINUS;
    const start = isNegative ? from + 1 : from;
    if (to === start || to - start > MOST_DIGITS) return false;
    let digits = 0;
    let markAt = to;
    for (let at = start; at < to; at++) {
      const byte = bytes[at]!;
      if (byte >= ZERO && byte <= ZERO + 9) digits = digits * 10 + (byte - ZERO);
      else if ((byte === POINT || byte === COMMA) && markAt === to && at > start && at < to - 1) markAt = at;
      else return false;
    }
    const wholeLength = markAt - start;
    const startsWithZero = bytes[start] === ZERO;
    if (startsWithZero && wholeLength > 1) return false;

    const fractionLength = markAt === to ? 0 : to - markAt - 1;
    const size = fractionLength === 0 ? digits : digits / POWERS_OF_TEN[fractionLength]!;
    this.value = isNegative ? -size : size;
    this.mark = fractionLength === 0 ? undefined : bytes[markAt] === POINT ? 'point' : 'comma';
    this.shape = (digits === 0 ? 1 : 0) | (isNegative ? 2 : 0);
    if (fractionLength === 0) return true;
    const isLikeMonth =
      fractionLength === 4 && size > 10 && size < 13 && digits % 10_000 >= 1900 && digits % 10_000 < 2100;
    this.shape |=
      (this.mark === 'comma' ? 4 : 0) |
      (startsWithZero ? 8 : 0) |
      (wholeLength > 3 ? 16 : 0) |
      (bytes[to - 1] === ZERO ? 32 : 0) |
      (isLikeMonth ? 64 : 0) |
      (fractionLength << 7);
    return true;
  }
}
