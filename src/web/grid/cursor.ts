/** A place in the grid. Column 0 is that of the row ids. */
export interface Cursor {
  readonly row: number;
  readonly column: number;
}

export const HEADER_ROW = -1;

export interface Extent {
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rowsPerPage: number;
}

export function clampCursor({ row, column }: Cursor, { rowCount, columnCount }: Extent): Cursor {
  return {
    row: Math.max(HEADER_ROW, Math.min(row, rowCount - 1)),
    column: Math.max(0, Math.min(column, columnCount - 1)),
  };
}

/** Undefined if the key does not move the cursor. */
export function cursorAfterKey({ row, column }: Cursor, event: KeyboardEvent, extent: Extent): Cursor | undefined {
  const isFar = event.ctrlKey || event.metaKey;
  const moves: Record<string, Partial<Cursor> | undefined> = {
    ArrowUp: { row: isFar ? 0 : row - 1 },
    ArrowDown: { row: isFar ? Infinity : row + 1 },
    ArrowLeft: { column: isFar ? 1 : column - 1 },
    ArrowRight: { column: isFar ? Infinity : column + 1 },
    PageUp: { row: Math.max(0, row - extent.rowsPerPage) },
    PageDown: { row: row + extent.rowsPerPage },
    Home: isFar ? { row: 0 } : { column: 1 },
    End: isFar ? { row: Infinity } : { column: Infinity },
  };
  // Alt with an arrow is the browser's Back and Forward.
  const move = event.altKey ? undefined : moves[event.key];
  return move && clampCursor({ row, column, ...move }, extent);
}
