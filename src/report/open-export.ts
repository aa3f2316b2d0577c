import { snapshotByGroup } from '../engine/outline/report-lines.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { RowSnapshot } from '../engine/storage/row-snapshot.js';
import { compareText } from '../engine/values/text.js';
import { type ExportOptions, type ExportPlan, planExport, withSubtotals } from '../files/write/export-plan.js';
import { sheetColumns } from './sheet-columns.js';
import { type SheetOptions, planSheet } from './sheet-plan.js';

/** All that an export holds, at one version. */
export interface Export {
  readonly plan: ExportPlan;
  readonly version: number;
  /** The caller must release it. */
  readonly snapshot: RowSnapshot;
}

export function openExport(view: ViewReader, options: ExportOptions & SheetOptions): Export {
  const { by, totals, depth } = options;
  const columns = sheetColumns(view);
  let plan = planExport(options, { name: columns.toSorted((a, b) => compareText(a.name, b.name)), table: columns });
  if (by.length + totals.length > 0 || depth !== undefined) {
    const names = plan.columns.map(({ name }) => name).filter((name) => name !== plan.id);
    const sheet = planSheet(columns, { by, totals, depth, columns: names });
    plan = withSubtotals(plan, [...sheet.levels, ...sheet.columns], sheet.grouping);
  }
  return { plan, version: view.version, snapshot: snapshotByGroup(view, by) };
}
