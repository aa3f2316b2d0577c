import { badInput, quote } from '../../engine/errors.js';
import type { ReportGrouping } from '../../engine/outline/report-lines.js';
import type { ColumnInfo } from '../../engine/table.js';
import type { Json, Row } from '../../engine/values/json.js';
import { valueIn } from '../../engine/values/row.js';
import { BINARY_FORMATS } from '../read-options.js';
import { pickColumns } from './pick-columns.js';

export const EXPORT_FORMATS = ['csv', 'json', 'ndjson', ...BINARY_FORMATS] as const;
export const COLUMN_ORDERS = ['name', 'table'] as const;
/** A grouped export starts each line with what it is, its level, and the number of rows that it covers. */
export const LINE_COLUMNS = ['line', 'level', 'rows'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportOptions {
  readonly format: ExportFormat;
  /** The name of a first column that holds the row ids. */
  readonly id?: string;
  /** These alone, in this order. */
  readonly columns?: readonly string[];
  readonly columnOrder?: (typeof COLUMN_ORDERS)[number];
  readonly bom?: boolean;
}

/** A table's columns, in each order. */
export type TableColumns = Readonly<Record<(typeof COLUMN_ORDERS)[number], readonly ColumnInfo[]>>;

export interface ExportPlan extends Pick<ExportOptions, 'format' | 'id' | 'bom'> {
  /** The file's columns, the id's among them. */
  readonly columns: readonly ColumnInfo[];
  /** Whether a row of JSON can be written as it is stored. */
  readonly takesWholeRows: boolean;
  /** The most cells that a row may have, exported or not. */
  readonly width: number;
  readonly grouping?: ReportGrouping;
}

export function planExport(options: ExportOptions, table: TableColumns): ExportPlan {
  const { format, id, bom, columns: chosen = [], columnOrder } = options;
  if (bom && format !== 'csv') throw badInput(`A byte-order mark is only for CSV, not for ${format}. Leave it out.`);
  if (columnOrder && chosen.length > 0)
    throw badInput('Columns come in the order in which they are named. Leave out the column order.');

  const all = table[columnOrder ?? (BINARY_FORMATS.some((binary) => binary === format) ? 'table' : 'name')];
  const columns: ColumnInfo[] = chosen.length > 0 ? pickColumns(all, chosen, emptyColumn) : [...all];
  requireFreeName(id, columns);
  if (id !== undefined) columns.unshift({ name: id, type: 'TEXT' });
  return {
    format,
    id,
    bom,
    columns,
    takesWholeRows: id === undefined && chosen.length === 0 && columnOrder === undefined,
    width: all.length,
  };
}

/** The plan of a grouped export with these columns, which start with those grouped by. */
export function withSubtotals(plan: ExportPlan, columns: readonly ColumnInfo[], grouping: ReportGrouping): ExportPlan {
  requireFreeName(plan.id, columns);
  const ids = plan.id === undefined ? [] : [plan.columns[0]!];
  const taken = new Set([...ids, ...columns].map(({ name }) => name));
  const freeName = (name: string): string => (taken.has(name) ? freeName(`_${name}`) : name);
  const added = LINE_COLUMNS.map((name) => emptyColumn(freeName(name)));
  return { ...plan, columns: [...ids, ...added, ...columns], takesWholeRows: false, grouping };
}

function requireFreeName(id: string | undefined, columns: readonly ColumnInfo[]): void {
  if (columns.some(({ name }) => name === id))
    throw badInput(`The table has a column ${quote(id!)} already. Give the row ids another name, such as "rowId".`);
}

function emptyColumn(name: string): ColumnInfo {
  return { name, type: 'EMPTY' };
}

/** A row's cells in the file's order. */
export function cellsOf({ rowId, columns }: Row, plan: ExportPlan): (Json | undefined)[] {
  const cells = plan.columns.map(({ name }) => valueIn(columns, name));
  if (plan.id !== undefined) cells[0] = rowId;
  return cells;
}
