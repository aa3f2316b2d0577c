import type { Filter, Json } from '../../client/index.js';

/**
 * The condition that a cell is as the user saw it. `eq` alone is too loose: it goes by text, so it takes
 * 30 for "30", and it cannot ask for a missing cell.
 */
export function stillHolds(column: string, value: Json | undefined): Filter {
  if (value === undefined) return { column, hasValue: false, not: { column, eq: null } };
  if (typeof value === 'number') return { column, gte: value, lte: value };
  return { column, eq: value, not: { column, gte: -Number.MAX_VALUE } };
}
