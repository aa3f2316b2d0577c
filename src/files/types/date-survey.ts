import type { Sighting } from '../read-job.js';
import { DATE_ORDERS, type DateOrder } from '../read-options.js';
import type { Day, WrittenDate } from './dates.js';
import type { Time, TimeStyle } from './times.js';

/** What the dates of one column show. Each sighting is the first of its kind. */
export class DateSurvey {
  /** Dates that rule an order out. */
  readonly against: Partial<Record<DateOrder, Sighting>> = {};
  /** One that means another day under each order, as `01/02/2000` does. */
  doubt: Sighting | undefined;
  shortYear: Sighting | undefined;
  /** A time whose zone is not that of the times before it. */
  otherZone: Sighting | undefined;
  #unsureMonth: Sighting | undefined;
  #mayBe: WrittenDate['mayBe'];
  #hasSureMonth = false;
  readonly #unsureYears = new Set<number>();
  readonly #unsureMonths = new Set<number>();
  #zone: string | undefined;
  #hasSeconds = false;
  #fractionDigits = 0;

  add(date: WrittenDate, cell: Sighting): void {
    for (const order of DATE_ORDERS) if (!date[order]) this.against[order] ??= cell;
    if (date.dmy && date.mdy && date.dmy.month !== date.mdy.month) this.doubt ??= cell;
    if (date.hasShortYear) this.shortYear ??= cell;
    if (date.time) this.#addTime(date.time, cell);
    if (date.mayBe) this.#addUnsureMonth(date.dmy!, date.mayBe, cell);
    else this.#hasSureMonth ||= date.dmy !== undefined && date.dmy.day === undefined;
  }

  /** A month that may be something else, if the column does not tell. */
  get unsureMonth(): { cell: Sighting; mayBe: string } | undefined {
    if (!this.#unsureMonth || this.#hasSureMonth) return undefined;
    // A report has many months of a few years. Days are many in a month, or scattered.
    const span = Math.max(...this.#unsureYears) - Math.min(...this.#unsureYears) + 1;
    if (this.#mayBe === 'day' && span <= this.#unsureMonths.size) return undefined;
    return { cell: this.#unsureMonth, mayBe: this.#mayBe === 'day' ? 'a day' : 'a pair of years' };
  }

  /** The order that the column's own cells prove, if they do. */
  get provenOrder(): DateOrder | undefined {
    const { dmy, mdy } = this.against;
    return !dmy === !mdy ? undefined : dmy ? 'mdy' : 'dmy';
  }

  get timeStyle(): TimeStyle {
    const movesToUtc = this.otherZone !== undefined;
    // A zone after the seconds would sort against another time's decimals, so all get as many.
    const fractionDigits = this.#zone || movesToUtc ? this.#fractionDigits : 0;
    return { hasSeconds: this.#hasSeconds, fractionDigits, movesToUtc };
  }

  #addUnsureMonth({ year, month }: Day, mayBe: WrittenDate['mayBe'], cell: Sighting): void {
    this.#unsureMonth ??= cell;
    this.#mayBe ??= mayBe;
    this.#unsureYears.add(year);
    this.#unsureMonths.add(month);
  }

  #addTime({ second, fraction, zone }: Time, cell: Sighting): void {
    this.#hasSeconds ||= second !== undefined;
    this.#fractionDigits = Math.max(this.#fractionDigits, fraction.length);
    this.#zone ??= zone;
    if (zone !== this.#zone) this.otherZone ??= cell;
  }
}
