import type { Sighting } from '../read-job.js';
import type { DecimalMark } from '../read-options.js';
import { type Amount, type Numeral, losesCharacters, parseNumeral } from './numerals.js';

/** Enough to tell DR and CR from any other mix. */
const MOST_UNITS = 3;
/** `01.2024`. Without the zero it would be a plain number. */
const DOTTED_MONTH = /^(0[1-9]|1[0-2])\.(19|20)\d\d$/;

/** What the numerals of one column show. Each sighting is the first of its kind. */
export class NumberSurvey {
  /** Numerals that rule a decimal mark out. */
  readonly against: Partial<Record<DecimalMark, Sighting>> = {};
  /** One that means another number under each mark, as `1,234` does. */
  doubt: Sighting | undefined;
  lossy: Sighting | undefined;
  ledgerStyle: Sighting | undefined;
  /** One that a code or a phone number could also be: `12E3`, `600 123 456`. */
  codeLike: Sighting | undefined;
  /** Whether any has decimals or thousands, as amounts of money do. */
  hasMarks = false;
  /** The first few currencies and units, and a number other than 0 that has none. */
  readonly units = new Map<string, Sighting>();
  bare: Sighting | undefined;
  areAllMonths = true;
  #areAllLikeVersions = true;
  #padded: Sighting | undefined;
  #paddedLength = 0;
  #shortestFraction = Infinity;

  add(numeral: Numeral, cell: Sighting): void {
    if (Number(numeral.point ?? numeral.comma) !== 0) this.bare ??= cell;
    this.#addNumeral(numeral, cell);
    this.areAllMonths &&= DOTTED_MONTH.test(cell.text);
    this.#addVersion(cell);
  }

  addWithUnit({ unit, amount }: Amount, cell: Sighting): void {
    if (this.units.size < MOST_UNITS && !this.units.has(unit)) this.units.set(unit, cell);
    this.#addNumeral(parseNumeral(amount)!, { ...cell, text: amount });
    this.areAllMonths = this.#areAllLikeVersions = false;
  }

  /** The mark that the column's own cells prove, if they do. */
  get provenMark(): DecimalMark | undefined {
    const { point, comma } = this.against;
    return !point === !comma ? undefined : point ? 'comma' : 'point';
  }

  /** One like `3.10`, whose last zero would matter in a version or a code. */
  get padded(): Sighting | undefined {
    return this.#areAllLikeVersions ? this.#padded : undefined;
  }

  /** Programs pad all of a column's numbers alike or none, so `3.10` beside `3.9` is likely no number, whatever else is there. */
  get unevenlyPadded(): Sighting | undefined {
    return this.#shortestFraction < this.#paddedLength ? this.#padded : undefined;
  }

  #addNumeral({ point, comma, isLedgerStyle }: Numeral, cell: Sighting): void {
    if (point === undefined) this.against.point ??= cell;
    else if (comma === undefined) this.against.comma ??= cell;
    else if (point !== comma) this.doubt ??= cell;
    this.hasMarks ||= point !== comma;
    if (isLedgerStyle) this.ledgerStyle ??= cell;
    if (!this.codeLike && /^\d+(e\d+|( \d+)+)$/i.test(cell.text)) this.codeLike = cell;
    if (!this.lossy && losesCharacters(cell.text, point ?? comma!)) this.lossy = cell;
  }

  #addVersion(cell: Sighting): void {
    const parts = /^\d+(?:\.(\d+))?$/.exec(cell.text);
    this.#areAllLikeVersions &&= parts !== null;
    const fraction = parts?.[1];
    if (fraction === undefined) return;
    this.#shortestFraction = Math.min(this.#shortestFraction, fraction.length);
    if (!fraction.endsWith('0') || fraction.length <= Math.max(1, this.#paddedLength)) return;
    this.#padded = cell;
    this.#paddedLength = fraction.length;
  }
}
