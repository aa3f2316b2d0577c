import type { Sighting } from '../read-job.js';
import { DateSurvey } from './date-survey.js';
import { parseDate } from './dates.js';
import { NumberSurvey } from './number-survey.js';
import { parseNumeral, splitUnit } from './numerals.js';
import { LONGEST_TYPED_TEXT, isNullWord, parseBoolean } from './plain-values.js';

export type Kind = 'number' | 'date' | 'boolean';
export const KINDS: readonly Kind[] = ['number', 'date', 'boolean'];

const MOST_REMEMBERED = 2048;
/** Past this, the column's cells hardly repeat, and looking each up would only cost time. */
const MOST_MISSES_IN_A_ROW = 8192;
const BYTES_PER_TEXT = 24;
const BYTES_PER_REMEMBERED = 48;
/** After so many cells that are plainly text, no other type is worth even a note. */
const ENOUGH_TEXTS = 1000;

/** What the cells of one column could be, from all of them. A text that repeats may be counted only once. */
export class ColumnSurvey {
  readonly numbers: NumberSurvey = new NumberSurvey();
  readonly dates: DateSurvey = new DateSurvey();
  /** The first cell that is not of each kind. */
  readonly misfits: Partial<Record<Kind, Sighting>> = {};
  /** The first number with a currency or a unit. */
  withUnit: Sighting | undefined;
  /** Cells with a value: not blank, and no word for null. */
  count = 0;
  textCount = 0;
  #booleanCount = 0;
  #missesInARow = 0;
  readonly #remembered = new Map<string, string>();
  readonly #charge: (bytes: number) => void;

  constructor(charge: (bytes: number) => void) {
    this.#charge = charge;
  }

  /** Returns an equal string for the caller to keep, so that cells that repeat share one. */
  add(cell: string, line: number): string {
    const known = this.#missesInARow < MOST_MISSES_IN_A_ROW ? this.#remembered.get(cell) : undefined;
    this.#missesInARow = known === undefined ? this.#missesInARow + 1 : 0;
    if (known !== undefined) return known;
    const isRemembered = this.#remembered.size < MOST_REMEMBERED && cell.length <= LONGEST_TYPED_TEXT;
    if (isRemembered) this.#remembered.set(cell, cell);
    this.#charge(BYTES_PER_TEXT + 2 * cell.length + (isRemembered ? BYTES_PER_REMEMBERED : 0));
    const text = cell.trim();
    if (text !== '' && !isNullWord(text)) this.#classify(text, line);
    return cell;
  }

  countOf(kind: Kind): number {
    return kind === 'boolean' ? this.#booleanCount : (kind === 'number' ? this.numbers : this.dates).count;
  }

  #classify(text: string, line: number): void {
    this.count++;
    const kind =
      text.length > LONGEST_TYPED_TEXT || this.textCount > ENOUGH_TEXTS ? undefined : this.#tally(text, line);
    if (!kind) this.textCount++;
    if (kind !== 'number') this.misfits.number ??= { line, text };
    if (kind !== 'date') this.misfits.date ??= { line, text };
    if (kind !== 'boolean') this.misfits.boolean ??= { line, text };
  }

  #tally(text: string, line: number): Kind | undefined {
    // No text is both, so a column of dates may try that first.
    let date = this.dates.count > 0 ? parseDate(text) : undefined;
    const numeral = date ? undefined : parseNumeral(text);
    if (numeral) {
      this.numbers.add(numeral, text, line);
      return 'number';
    }
    if ((date ??= parseDate(text))) {
      this.dates.add(date, text, line);
      return 'date';
    }
    if (parseBoolean(text) !== undefined) {
      this.#booleanCount++;
      return 'boolean';
    }
    const amount = splitUnit(text)?.amount;
    if (amount === undefined) return undefined;
    this.withUnit ??= { line, text };
    this.numbers.add(parseNumeral(amount)!, amount, line);
    return 'number';
  }
}
