import { type ReportGrouping, type ReportLine, reportLines } from '../../engine/outline/report-lines.js';
import type { RowSnapshot } from '../../engine/storage/row-snapshot.js';
import type { Json } from '../../engine/values/json.js';
import { valueIn } from '../../engine/values/row.js';
import { inChunks, rowsOf } from './chunks.js';
import { type ExportPlan, LINE_COLUMNS, cellsOf } from './export-plan.js';

/** A line's cells in the file's order. */
export type Cells = readonly (Json | undefined)[];

/** The text of a file's lines, in chunks: one for each row and, in a grouped export, for each total. */
export function linesInChunks(
  snapshot: RowSnapshot,
  plan: ExportPlan,
  textOf: (cells: Cells) => string,
): Generator<string> {
  const { grouping, width } = plan;
  if (!grouping) return inChunks(rowsOf(snapshot), width, (row) => textOf(cellsOf(row, plan)));
  const cellsOfLine = lineReader(plan, grouping);
  return inChunks(reportLines(rowsOf(snapshot), grouping), width, (line) =>
    line.kind === 'row' || line.kind === 'total' ? textOf(cellsOfLine(line)) : '',
  );
}

function lineReader(
  { id, columns }: ExportPlan,
  { by, totalled }: ReportGrouping,
): (line: Extract<ReportLine, { kind: 'row' | 'total' }>) => Cells {
  const names = columns.slice((id === undefined ? 0 : 1) + LINE_COLUMNS.length).map(({ name }) => name);
  const totalPlaces = new Map(totalled.map((name, at) => [name, at]));
  const withId = (rowId: string | undefined, cells: Cells): Cells => (id === undefined ? cells : [rowId, ...cells]);
  return (line) => {
    if (line.kind === 'row') {
      const { rowId, columns: cells } = line.row;
      return withId(rowId, ['row', by.length + 1, 1, ...names.map((name) => valueIn(cells, name))]);
    }
    const { path, count, sums } = line;
    // The columns grouped by come first.
    const cells = names.map((name, at) => (totalPlaces.has(name) ? sums[totalPlaces.get(name)!] : path[at]));
    return withId(undefined, [path.length === 0 ? 'total' : 'subtotal', path.length, count, ...cells]);
  };
}
