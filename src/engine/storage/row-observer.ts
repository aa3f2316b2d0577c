/**
 * Hears of each row that changes. `whole` is true when the row comes or goes. Otherwise the columns
 * that change are the store's `changed`, and their `changedBy` is its `writes`.
 */
export interface RowObserver {
  /** The row is still as it was. */
  beforeWrite(slot: number, whole: boolean): void;
  afterWrite(slot: number, whole: boolean): void;
}
