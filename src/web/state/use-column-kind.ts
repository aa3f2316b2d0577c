import { firstRowsQuery } from '../api/live-queries.js';
import { EVERY_ROW } from '../api/reads.js';
import { cellOf } from '../values/cell-text.js';
import type { TableColumn } from '../values/columns.js';
import { isTimeFormat } from '../values/display.js';
import { isTimeText } from '../values/times.js';
import type { Screen } from './screen.js';
import { useLive } from './use-live.js';

export type ColumnKind = 'whole numbers' | 'numbers' | 'times' | 'times with slashes' | 'text';

const SAMPLED_ROWS = 100;

/** The server has no type for times, so the column's first values tell. Undefined until they have arrived. */
export function useColumnKind({ server, query: { table } }: Screen, column: TableColumn): ColumnKind | undefined {
  const { name, type, format } = column;
  const filled = { table, view: EVERY_ROW, where: { column: name, hasValue: true } };
  const { result, isStale } = useLive(server, firstRowsQuery('Sample', filled, SAMPLED_ROWS, [name]));
  if (isStale) return undefined;
  const cells = result?.rows.map((row) => cellOf(row, name)) ?? [];
  if (isTimeFormat(format) || (cells.length > 0 && cells.every(isTimeText))) return 'times';
  const isSlashed = (cell: unknown): boolean => typeof cell === 'string' && isTimeText(cell.replaceAll('/', '-'));
  if (cells.length > 0 && cells.every(isSlashed)) return 'times with slashes';
  if (type !== 'NUMBER') return 'text';
  return cells.every(Number.isInteger) ? 'whole numbers' : 'numbers';
}
