import type { Sighting } from '../read-job.js';
import { DATE_ORDERS, type DateOrder } from '../read-options.js';
import type { Time, TimeStyle, WrittenDate } from './dates.js';

/** What the dates of one column show. Each sighting is the first of its kind. */
export class DateSurvey {
  count = 0;
  /** Dates that rule an order out. */
  readonly against: Partial<Record<DateOrder, Sighting>> = {};
  /** One that means another day under each order, as `01/02/2000` does. */
  doubt: Sighting | undefined;
  shortYear: Sighting | undefined;
  /** A time whose zone is not that of the times before it. */
  otherZone: Sighting | undefined;
  #zone: string | undefined;
  #hasSeconds = false;
  #fractionDigits = 0;

  add(date: WrittenDate, text: string, line: number): void {
    this.count++;
    for (const order of DATE_ORDERS) if (!date[order]) this.against[order] ??= { line, text };
    if (date.dmy && date.mdy && date.dmy.month !== date.mdy.month) this.doubt ??= { line, text };
    if (date.hasShortYear) this.shortYear ??= { line, text };
    if (date.time) this.#addTime(date.time, text, line);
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

  #addTime({ second, fraction, zone }: Time, text: string, line: number): void {
    this.#hasSeconds ||= second !== undefined;
    this.#fractionDigits = Math.max(this.#fractionDigits, fraction.length);
    this.#zone ??= zone;
    if (zone !== this.#zone) this.otherZone ??= { line, text };
  }
}
