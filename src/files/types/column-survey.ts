import type { ReadJob, Sighting } from '../read-job.js';
import { DateSurvey } from './date-survey.js';
import { isoShapeOf, parseDate } from './dates.js';
import { bareMonthOf } from './month-names.js';
import { NumberSurvey } from './number-survey.js';
import { parseNumeral, splitUnit } from './numerals.js';
import { LONGEST_TYPED_TEXT, isLookalike, isNullWord, isPlaceholder, parseBoolean } from './plain-values.js';
import { parseTimeOfDay } from './times.js';

export const KINDS = ['number', 'date', 'time', 'boolean'] as const;
export type Kind = (typeof KINDS)[number];

const MOST_REMEMBERED = 2048;
/** Past this, the column's cells hardly repeat, and looking each up would only cost time. */
const MOST_MISSES_IN_A_ROW = 8192;
const BYTES_PER_REMEMBERED = 72;
/** After so many cells that are plainly text, no other type is worth even a note. */
const ENOUGH_TEXTS = 1000;

/** What the cells of one column could be, from all of them. A text that repeats may be counted only once. */
export class ColumnSurvey {
  readonly numbers: NumberSurvey = new NumberSurvey();
  readonly dates: DateSurvey = new DateSurvey();
  /** The first time of day with seconds, and the first with neither them nor AM or PM. */
  readonly times: { withSeconds?: Sighting; bareMinutes?: Sighting } = {};
  /** The first cell that is not of each kind. */
  readonly misfits: Partial<Record<Kind, Sighting>> = {};
  readonly counts: Record<Kind | 'text' | 'lookalike', number> = {
    number: 0,
    date: 0,
    time: 0,
    boolean: 0,
    text: 0,
    lookalike: 0,
  };
  /** Cells with a value: not blank, and nothing that stands for null. */
  count = 0;
  placeholder: Sighting | undefined;
  /** The first text that only looks like a number, a date or a time. */
  lookalike: Sighting | undefined;
  /** The months that its cells name, for as long as each is nothing but such a name. */
  bareMonths: Set<number> | undefined = new Set();
  /** Whether the file marks the column as text, by its quotes. */
  isQuoted = false;
  #lastCell: string | undefined;
  #missesInARow = 0;
  readonly #remembered = new Set<string>();
  readonly #shapes = new Set<number>();
  readonly #job: ReadJob;

  constructor(job: ReadJob) {
    this.#job = job;
  }

  /** No further cell can change the column's type. */
  get isSurelyText(): boolean {
    return this.counts.text > ENOUGH_TEXTS && !this.bareMonths;
  }

  /** The kind of most of its cells. */
  get likelyKind(): Kind | undefined {
    return KINDS.find((kind) => this.count > 0 && this.counts[kind] * 2 >= this.count);
  }

  /** Counts a `PlainNumber` or an ISO date, unless it is the first of its shape, which must be added in full. */
  countIfKnown(shape: number): boolean {
    if (!this.#shapes.has(shape)) {
      this.#shapes.add(shape);
      return false;
    }
    this.count++;
    if (shape < 0) this.counts.date++;
    else this.counts.number++;
    return true;
  }

  add(cell: string, line: number): void {
    if (cell === this.#lastCell) return;
    this.#lastCell = cell;
    const shape = this.counts.date > 0 && this.#job.options.nulls.size === 0 ? isoShapeOf(cell) : 0;
    if (shape < 0 && this.countIfKnown(shape)) return;
    const isKnown = this.#missesInARow < MOST_MISSES_IN_A_ROW && this.#remembered.has(cell);
    this.#missesInARow = isKnown ? 0 : this.#missesInARow + 1;
    if (isKnown) return;
    const { options, charge, unit } = this.#job;
    if (this.#remembered.size < MOST_REMEMBERED && cell.length <= LONGEST_TYPED_TEXT) {
      this.#remembered.add(cell);
      charge(BYTES_PER_REMEMBERED + 2 * cell.length);
    }
    const text = cell.trim();
    if (text === '' || isNullWord(text) || options.nulls.has(text)) return;
    if (isPlaceholder(text)) this.placeholder ??= { text, line, unit };
    else this.#classify({ text, line, unit });
  }

  #classify(cell: Sighting): void {
    const kind = cell.text.length > LONGEST_TYPED_TEXT || this.isSurelyText ? undefined : this.#tally(cell);
    this.count++;
    this.counts[kind ?? 'text']++;
    if (this.bareMonths?.add(bareMonthOf(cell.text)).has(0)) this.bareMonths = undefined;
    for (const other of KINDS) if (other !== kind) this.misfits[other] ??= cell;
    if (kind || !isLookalike(cell.text)) return;
    this.counts.lookalike++;
    this.lookalike ??= cell;
  }

  #tally(cell: Sighting): Kind | undefined {
    const { text } = cell;
    // No text is both, so a column of dates may try that first.
    let date = this.counts.date > 0 ? parseDate(text) : undefined;
    const numeral = date ? undefined : parseNumeral(text);
    if (numeral) {
      this.numbers.add(numeral, cell);
      return 'number';
    }
    if ((date ??= parseDate(text))) {
      this.dates.add(date, cell);
      return 'date';
    }
    if (parseBoolean(text) !== undefined) return 'boolean';
    const time = parseTimeOfDay(text);
    if (time) {
      if (time.second !== undefined) this.times.withSeconds ??= cell;
      else if (!/m/i.test(text)) this.times.bareMinutes ??= cell;
      return 'time';
    }
    const split = splitUnit(text);
    if (!split) return undefined;
    this.numbers.addWithUnit(split, cell);
    return 'number';
  }
}
