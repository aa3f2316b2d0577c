/** Figures over the cells of a column that are numbers. */
export interface Totals {
  count: number;
  /** The exact sum, rounded once. Null only if it is too large for a double. */
  sum: number | null;
  average: number | null;
  min: number | null;
  max: number | null;
}

export function noTotals(): Totals {
  return { count: 0, sum: 0, average: null, min: null, max: null };
}
