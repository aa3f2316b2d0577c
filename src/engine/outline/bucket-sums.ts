import type { Column } from '../storage/column.js';
import { ExactSum } from '../totals/exact-sum.js';
import type { Bucket, Buckets } from './buckets.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';

/** An exact sum that knows how many numbers it has, and is rounded only once between changes. */
export class Tally extends ExactSum {
  count = 0;
  #rounded = NaN;

  get rounded(): number {
    if (Number.isNaN(this.#rounded)) this.#rounded = this.value();
    return this.#rounded;
  }

  get average(): number {
    return Number.isFinite(this.rounded) ? this.rounded / this.count + 0 : this.dividedBy(this.count);
  }

  /** With 1 the number comes, and with -1 it goes. */
  change(value: number, direction: 1 | -1): void {
    this.add(direction * value);
    this.count += direction;
    this.#rounded = NaN;
  }
}

const BYTES_PER_TALLY = 260;

/** The count and sum of one column's numbers, for every bucket. It keeps nothing for a row. */
export class BucketSums extends BudgetedIndex {
  readonly #buckets: Buckets;
  readonly #column: Column;
  readonly #tallyById: (Tally | undefined)[] = [];

  constructor(buckets: Buckets, column: string, requireMemory: RequireMemory) {
    super(buckets.store);
    this.#buckets = buckets;
    this.#column = this.useColumn(column);
    this.scanWithin(buckets.selection, requireMemory);
  }

  get bytes(): number {
    return this.#tallyById.length * BYTES_PER_TALLY;
  }

  /** Undefined if the bucket has no number in the column. */
  of(bucket: Bucket): Tally | undefined {
    return this.#tallyById[bucket.id];
  }

  protected enter(slot: number): void {
    this.#count(slot, 1);
  }

  protected leave(slot: number): void {
    this.#count(slot, -1);
  }

  #count(slot: number, change: 1 | -1): void {
    const value = this.#column.number(slot);
    if (Number.isNaN(value)) return;
    const tallies = this.#tallyById;
    for (let bucket: Bucket | undefined = this.#buckets.leafAt(slot); bucket; bucket = bucket.parent) {
      // Filling the gap keeps the array from turning into a slow dictionary.
      while (tallies.length <= bucket.id) tallies.push(undefined);
      const tally = (tallies[bucket.id] ??= new Tally());
      tally.change(value, change);
      if (tally.count === 0) tallies[bucket.id] = undefined;
    }
  }
}
