const BYTES_PER_ROW = 64;
/** V8 keeps an object that gains many keys as a hash table, at three times the size. */
const MOST_COMPACT_CELLS = 16;
const BYTES_PER_COMPACT_CELL = 16;
const BYTES_PER_HASHED_CELL = 72;
const MOST_COPIED_CELLS = 120;
/** A pointer, and a number that is not a small integer. */
const BYTES_PER_BOXED_CELL = 24;

export const BYTES_PER_COLUMN = 1000;

/** About the memory of a row that a reader builds, without its texts. */
export function bytesOfRow(cellCount: number): number {
  return BYTES_PER_ROW + cellCount * (cellCount > MOST_COMPACT_CELLS ? BYTES_PER_HASHED_CELL : BYTES_PER_COMPACT_CELL);
}

/** The same for a copy of a `blankRow`, which stays compact for longer. */
export function bytesOfFullRow(cellCount: number): number {
  return cellCount > MOST_COPIED_CELLS
    ? bytesOfRow(cellCount)
    : Math.min(bytesOfRow(cellCount), BYTES_PER_ROW + cellCount * BYTES_PER_BOXED_CELL);
}
