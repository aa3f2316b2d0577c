import type { ViewReader } from '../read/view-reader.js';
import type { Totals } from '../totals/totals.js';
import { BucketExtremes, type Extreme } from './bucket-extremes.js';
import { BucketSums, type Tally } from './bucket-sums.js';
import type { Bucket, Buckets } from './buckets.js';
import { memoryCheckOf } from './budgeted-index.js';

/** Reads the totals of buckets. Each index is looked up once, however many buckets ask for it. */
export class BucketTotals {
  readonly #view: ViewReader;
  readonly #buckets: Buckets;
  readonly #byColumn = new Map<string, ColumnIndexes>();

  constructor(view: ViewReader, buckets: Buckets) {
    this.#view = view;
    this.#buckets = buckets;
  }

  of(bucket: Bucket, column: string): Totals {
    let indexes = this.#byColumn.get(column);
    if (!indexes) this.#byColumn.set(column, (indexes = new ColumnIndexes(this.#view, this.#buckets, column)));
    return new LazyTotals(indexes, bucket);
  }
}

class ColumnIndexes {
  readonly sums: BucketSums;
  readonly #openExtremes: (top: Extreme) => BucketExtremes;
  #lowest: BucketExtremes | undefined;
  #highest: BucketExtremes | undefined;

  constructor(view: ViewReader, buckets: Buckets, name: string) {
    const { reading } = view;
    const column = view.storedName(name);
    this.sums = reading.finish(
      reading.use(buckets, `sums ${column}`, () => new BucketSums(buckets, column, memoryCheckOf(reading))),
    );
    this.#openExtremes = (top) =>
      reading.finish(
        reading.use(
          buckets,
          `${top} ${column}`,
          () => new BucketExtremes(buckets, column, top, memoryCheckOf(reading)),
        ),
      );
  }

  get lowest(): BucketExtremes {
    return (this.#lowest ??= this.#openExtremes('lowest'));
  }

  get highest(): BucketExtremes {
    return (this.#highest ??= this.#openExtremes('highest'));
  }
}

/** Each figure is worked out when it is read, since `min` and `max` take memory for every row, and few reports show them. */
class LazyTotals implements Totals {
  readonly #indexes: ColumnIndexes;
  readonly #bucket: Bucket;
  readonly #tally: Tally | undefined;

  constructor(indexes: ColumnIndexes, bucket: Bucket) {
    this.#indexes = indexes;
    this.#bucket = bucket;
    this.#tally = indexes.sums.of(bucket);
  }

  get count(): number {
    return this.#tally?.count ?? 0;
  }

  get sum(): number | null {
    const sum = this.#tally?.rounded ?? 0;
    return Number.isFinite(sum) ? sum : null;
  }

  get average(): number | null {
    return this.#tally?.average ?? null;
  }

  get min(): number | null {
    return this.#tally ? this.#indexes.lowest.of(this.#bucket) : null;
  }

  get max(): number | null {
    return this.#tally ? this.#indexes.highest.of(this.#bucket) : null;
  }
}
