import type { Columns, Row as AnyRow } from '../engine/values/json.js';

/** A row whose cells have the type `Cells`, such as one that `rowcast types` printed. */
export interface Row<Cells = Columns> extends Omit<AnyRow, 'columns'> {
  columns: Cells;
}
