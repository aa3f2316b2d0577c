import type { WindowRange } from '../../client/index.js';
import type { Column } from '../api/reads.js';

/** Ranges move in blocks, so that a slow scroll seldom asks for a new one. */
const ROW_BLOCK = 20;
const SPARE_ROWS = 40;
const COLUMN_BLOCK = 16;

export interface InSight {
  readonly firstRow: number;
  readonly rowsPerPage: number;
  readonly firstColumn: number;
  readonly lastColumn: number;
}

/** What is in sight, with a margin. A table of few columns is fetched whole, so that a new column shows at once. */
export function wantedRange(sight: InSight, columns: readonly Column[]): WindowRange {
  const from = Math.max(0, roundDown(sight.firstColumn, COLUMN_BLOCK) - COLUMN_BLOCK);
  const to = roundDown(sight.lastColumn, COLUMN_BLOCK) + 2 * COLUMN_BLOCK;
  return {
    offset: Math.max(0, roundDown(sight.firstRow, ROW_BLOCK) - SPARE_ROWS),
    limit: roundDown(sight.rowsPerPage, ROW_BLOCK) + 2 * ROW_BLOCK + 2 * SPARE_ROWS,
    only: columns.length <= 3 * COLUMN_BLOCK ? null : columns.slice(from, to).map(({ name }) => name),
  };
}

function roundDown(count: number, block: number): number {
  return Math.floor(count / block) * block;
}
