import type { LineRange } from '../api/lines.js';
import type { Column } from '../api/reads.js';

/** Ranges move in blocks, so that a slow scroll seldom asks for a new one. */
const ROW_BLOCK = 20;
const SPARE_ROWS = 40;
const COLUMN_BLOCK = 16;

export interface OnScreen {
  readonly firstRow: number;
  readonly rowsPerPage: number;
  readonly firstColumn: number;
  readonly lastColumn: number;
  readonly pinnedCount: number;
}

/** What is on screen, with a margin. A table of few columns is fetched whole, so that a new column shows at once. */
export function wantedRange(visible: OnScreen, columns: readonly Column[]): LineRange {
  const from = Math.max(0, roundDown(visible.firstColumn, COLUMN_BLOCK) - COLUMN_BLOCK);
  const to = roundDown(visible.lastColumn, COLUMN_BLOCK) + 2 * COLUMN_BLOCK;
  return {
    offset: Math.max(0, roundDown(visible.firstRow, ROW_BLOCK) - SPARE_ROWS),
    limit: roundDown(visible.rowsPerPage, ROW_BLOCK) + 2 * ROW_BLOCK + 2 * SPARE_ROWS,
    only:
      columns.length <= 3 * COLUMN_BLOCK
        ? null
        : columns.flatMap(({ name }, at) =>
            at > 0 && (at < visible.pinnedCount || (at >= from && at < to)) ? name : [],
          ),
  };
}

function roundDown(count: number, block: number): number {
  return Math.floor(count / block) * block;
}
