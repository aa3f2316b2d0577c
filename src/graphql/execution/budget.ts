import { limitExceeded } from '../../engine/errors.js';
import type { Limits } from '../../service/limits.js';
import type { Lease } from '../../service/memory-pool.js';
import { MOST_ITEMS_AT_ONCE } from './lazy-list.js';
import { StallClock } from './stall-clock.js';

/** Past this, a result is made with pauses where it can be, and sent in chunks. */
const LARGE_BYTES = 2 * 2 ** 20;
const LEASE_EVERY_BYTES = 16 * 1024;
/** How long a read may keep others waiting. The largest ordinary event must fit, so it follows `maxEventRows`. */
const LEAST_STALL_MS = 2000;
const STALL_MS_PER_EVENT_ROW = 0.02;
const FIELDS_BETWEEN_CLOCK_READS = 32;

type RowLimit = 'maxAnswerRows' | 'maxEventRows';

/** What one answer or event may still cost. A refusal ends the whole of it, not one field. */
export class Budget {
  /** The size of the result so far. */
  bytes = 0;
  refusal: Error | undefined;
  /** The refusal is for the time that it took, so trying again would stall others as long. */
  isTooSlow = false;
  readonly #limits: Limits;
  readonly #memory: Lease;
  readonly #rowLimit: RowLimit;
  readonly #clock = new StallClock();
  #fieldsSinceClockRead = 0;
  #leasedBytes = 0;
  #workBytes = 0;
  #rows = 0;
  #unpausedRows = 0;
  #groups = 0;

  constructor(limits: Limits, memory: Lease, rowLimit: RowLimit) {
    this.#limits = limits;
    this.#memory = memory;
    this.#rowLimit = rowLimit;
  }

  get isLarge(): boolean {
    return this.bytes > LARGE_BYTES;
  }

  /** Whether enough has been done that others should get a turn. */
  get isLong(): boolean {
    return this.#rows > MOST_ITEMS_AT_ONCE || this.bytes + this.#workBytes > LARGE_BYTES;
  }

  /** For a pass that goes on from here, and may be thrown away. */
  copy(): Budget {
    const copy = new Budget(this.#limits, this.#memory, this.#rowLimit);
    copy.bytes = this.bytes;
    copy.#rows = this.#rows;
    copy.#groups = this.#groups;
    return copy;
  }

  spendBytes(bytes: number): void {
    this.bytes += bytes;
    if (this.bytes - this.#leasedBytes < LEASE_EVERY_BYTES) return;
    try {
      this.#memory.resize(this.bytes);
    } catch (error) {
      this.#refuse(error as Error);
    }
    this.#leasedBytes = this.bytes;
  }

  /** For bytes that are handled with no pause but not sent, such as a long filter under many aliases. */
  spendWork(bytes: number): void {
    const { maxAnswerBytes } = this.#limits;
    if ((this.#workBytes += bytes) <= maxAnswerBytes) return;
    const message = `This operation would read more than ${maxAnswerBytes} bytes of rows and arguments at once. Ask for fewer rows, or use a large variable fewer times.`;
    this.#refuse(limitExceeded('maxAnswerBytes', message));
  }

  /** No count foresees what every mix of fields, arguments and data costs, so time is the last bound. */
  spendField(mayBeSlow: boolean): void {
    if (!mayBeSlow && ++this.#fieldsSinceClockRead < FIELDS_BETWEEN_CLOCK_READS) return;
    this.#fieldsSinceClockRead = 0;
    const mostMs = Math.max(LEAST_STALL_MS, STALL_MS_PER_EVENT_ROW * this.#limits.maxEventRows);
    if (this.#clock.read() <= mostMs) return;
    const message = `This operation would keep other clients waiting for more than ${Math.round(mostMs)} ms. Ask for fewer rows, groups or fields at once.`;
    this.isTooSlow = true;
    this.#refuse(limitExceeded('maxEventRows', message));
  }

  spendRows(count: number, fieldName: string): void {
    this.#check((this.#rows += count), this.#rowLimit, fieldName);
  }

  /** Rows whose fields read other rows have no snapshot to pause on, so an event's lower limit bounds the stall. */
  spendUnpausedRows(count: number, fieldName: string): void {
    this.#check((this.#unpausedRows += count), 'maxEventRows', fieldName);
  }

  /** Nor have groups. */
  spendGroups(count: number, fieldName: string): void {
    this.#check((this.#groups += count), 'maxAnswerGroups', fieldName);
  }

  #check(count: number, limit: RowLimit | 'maxAnswerGroups', fieldName: string): void {
    const most = this.#limits[limit];
    if (count <= most) return;
    this.#refuse(
      limitExceeded(limit, `${fieldName} would take this answer past ${most} items. Ask for a smaller window.`),
    );
  }

  #refuse(error: Error): never {
    throw (this.refusal ??= error);
  }
}
