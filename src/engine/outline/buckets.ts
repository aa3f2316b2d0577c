import type { LiveIndex } from '../indexes/live-index.js';
import type { Selection } from '../indexes/selection.js';

/** Rows that are totalled together: an outline's group, or a pivot table's cell. They all belong to its parent too. */
export interface Bucket {
  /** Small, and used again once the bucket is empty. */
  readonly id: number;
  readonly level: number;
  readonly parent: Bucket | undefined;
}

/** An index that puts each row of a selection into one bucket at every level, from 0 to the last. */
export interface Buckets extends LiveIndex {
  readonly selection: Selection;
  readonly lastLevel: number;
  /** The row's bucket at the last level. */
  leafAt(slot: number): Bucket;
}
