import type { Keeper } from '../computed/column-maker.js';
import { ComputedColumn } from '../computed/computed-column.js';
import { Meter } from '../computed/meter.js';
import type { DefinedTable } from '../defined-table.js';
import { limitExceeded } from '../errors.js';
import type { IndexCache } from '../indexes/index-cache.js';
import type { Reading } from '../read/reading.js';

const BYTES_BETWEEN_CHECKS = 65_536;

/** Lets a reading hold the columns that it computes for itself, as it holds any index. */
export function privateKeeper(reading: Reading, { family }: DefinedTable): Keeper {
  const { tables, indexes, privateColumns } = reading.engine;
  return {
    agenda: privateColumns.agenda,
    keyPrefix: 'private',
    table: (name) => tables.get(name)!,
    finderOf: (end) => family!.finderOf(end),
    meter: () => new SharedMeter(indexes, reading.limits?.maxIndexBytes ?? Infinity),
    hold(table, key, create) {
      const index = reading.finish(reading.use(table, key, create));
      if (index instanceof ComputedColumn) reading.dependOn(index.dropped);
      return index;
    },
    drop: (index) => indexes.drop(index),
  };
}

/** Many columns may be growing at once, so each looks at the size of all indexes. */
class SharedMeter extends Meter {
  readonly #indexes: IndexCache;
  #uncheckedBytes = 0;

  constructor(indexes: IndexCache, maxBytes: number) {
    super(maxBytes);
    this.#indexes = indexes;
  }

  override grow(bytes: number): void {
    if ((this.#uncheckedBytes += bytes) < BYTES_BETWEEN_CHECKS) return;
    this.#uncheckedBytes = 0;
    if (this.#indexes.bytes > this.maxBytes) this.#indexes.dropAllIdle();
    if (this.#indexes.bytes <= this.maxBytes) return;
    throw limitExceeded(
      'maxIndexBytes',
      'The computed columns of this call do not fit beside the indexes in use. Compute shorter texts, or close some subscriptions.',
    );
  }
}
