import { checkCount, isGiven } from '../arguments.js';
import type { ViewName } from '../commands/command-builder.js';
import { type Filter, checkFilter } from '../filter/filter.js';
import type { EngineLimits } from '../limits.js';
import { type SortKey, checkSortKeys } from '../order/sort-key.js';

/** A named view as one reader wants it: narrowed by `where`, and with `orderBy` for its order. */
export interface ViewQuery extends ViewName {
  readonly where: readonly Filter[];
  readonly orderBy: readonly SortKey[] | undefined;
}

/** A run of positions in a view. */
export interface Window {
  readonly offset: number;
  readonly limit: number;
}

const DEFAULT_LIMIT = 100;

export function wholeView({ table, view }: ViewName): ViewQuery {
  return { table, view, where: [], orderBy: undefined };
}

export function refineQuery(
  query: ViewQuery,
  { where, orderBy }: { where?: unknown; orderBy?: unknown },
  limits: EngineLimits,
): ViewQuery {
  return {
    ...query,
    where: isGiven(where) ? [...query.where, checkFilter(where, 'where', limits)] : query.where,
    orderBy: isGiven(orderBy) ? checkSortKeys(orderBy, 'orderBy', limits) : query.orderBy,
  };
}

export function checkWindow({ offset, limit }: { offset?: unknown; limit?: unknown }): Window {
  return {
    offset: checkCount(offset ?? 0, 'offset'),
    limit: limit === Infinity ? limit : checkCount(limit ?? DEFAULT_LIMIT, 'limit'),
  };
}

/** How many of `count` items fall in the window. */
export function sizeOf({ offset, limit }: Window, count: number): number {
  return Math.max(0, Math.min(limit, count - offset));
}
