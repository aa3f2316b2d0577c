import type { Row } from '../values/json.js';
import { heaviestRise } from './heaviest-rise.js';
import type { WindowState } from './window-state.js';

/** A row and its position, counted from the window's start. */
export interface PlacedRow {
  index: number;
  row: Row;
}

/** The difference between two states of a window. Apply its parts in the order that they stand here. */
export interface ViewChange {
  version: number;
  /** Rows in the whole view. */
  count: number;
  /** Start from an empty list. */
  reset: boolean;
  /** Ascending positions in the previous window. */
  removed: number[];
  /** Ascending by position in the new window. */
  inserted: PlacedRow[];
  /** Rows that stayed, with new cells. */
  updated: PlacedRow[];
}

/** Undefined if nothing that the window shows has changed. With no `before`, a reset. */
export function diffWindows(before: WindowState | undefined, after: WindowState): ViewChange | undefined {
  const change: ViewChange = {
    version: after.version,
    count: after.count,
    reset: !before,
    removed: [],
    inserted: [],
    updated: [],
  };
  if (before?.rows !== after.rows) describeRows(before?.rows ?? [], after.rows, change);
  const isEmpty = change.removed.length + change.inserted.length + change.updated.length === 0;
  return before && isEmpty && before.count === after.count ? undefined : change;
}

function describeRows(before: readonly Row[], after: readonly Row[], change: ViewChange): void {
  const positionById = new Map<string, number>();
  for (const [position, row] of before.entries()) positionById.set(row.rowId, position);
  const oldPositions = after.map((row) => positionById.get(row.rowId) ?? -1);
  const isUnchanged = after.map((row, at) => oldPositions[at]! >= 0 && haveSameCells(before[oldPositions[at]!]!, row));

  // A changed row is sent in any case, so keeping one unchanged row outweighs keeping all changed ones.
  const stays = heaviestRise(oldPositions, before.length, (at) => (isUnchanged[at] ? after.length + 1 : 1));
  const isKept = new Uint8Array(before.length);
  for (const [index, row] of after.entries()) {
    if (!stays[index]) {
      change.inserted.push({ index, row });
      continue;
    }
    isKept[oldPositions[index]!] = 1;
    if (!isUnchanged[index]) change.updated.push({ index, row });
  }
  for (let position = 0; position < before.length; position++) if (!isKept[position]) change.removed.push(position);
}

/** Rows that the engine reads have their keys in one order, so equal cells give equal JSON. */
function haveSameCells(a: Row, b: Row): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}
