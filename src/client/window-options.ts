import type { Filter } from '../engine/filter/filter.js';
import type { SortKeyInput } from '../engine/order/sort-key.js';
import type { ComputedColumn } from '../engine/read/view-query.js';
import type { Match } from '../engine/search/match.js';

/** The part of a view that a window holds. */
export interface WindowRange {
  /** The position of the first row. 0 by default. */
  readonly offset?: number;
  /** The most rows. 100 by default. */
  readonly limit?: number;
  /** The columns to fetch. All of them by default, and with null. */
  readonly only?: readonly string[] | null;
}

export const DEFAULT_RANGE: Required<WindowRange> = { offset: 0, limit: 100, only: null };

/** What a window shows. */
export interface LiveWindowOptions extends WindowRange {
  readonly table?: string;
  readonly view?: string;
  /** Narrows the view, for this window alone. */
  readonly where?: Filter;
  /** Stands in for the view's order, for this window alone. */
  readonly orderBy?: readonly SortKeyInput[];
  /** Adds columns, for this window alone. */
  readonly computed?: readonly ComputedColumn[];
  /** Keeps the rows that match some words, the best first unless `orderBy` is given. */
  readonly match?: Match;
  /** The columns whose style to fetch, into `row.styles`. Any list, even an empty one, also fetches `row.style`. */
  readonly styles?: readonly string[];
  /** The least time between two changes. */
  readonly throttleMs?: number;
}
