import { badInput, quote } from '../../engine/errors.js';
import type { ColumnInfo } from '../../engine/table.js';
import type { Json, Row } from '../../engine/values/json.js';
import { valueIn } from '../../engine/values/row.js';
import { listed } from '../read-job.js';
import { BINARY_FORMATS } from '../read-options.js';

export const EXPORT_FORMATS = ['csv', 'json', 'ndjson', ...BINARY_FORMATS] as const;
export const COLUMN_ORDERS = ['name', 'table'] as const;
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
}

export function planExport(options: ExportOptions, table: TableColumns): ExportPlan {
  const { format, id, bom, columns: chosen = [], columnOrder } = options;
  if (bom && format !== 'csv') throw badInput(`A byte-order mark is only for CSV, not for ${format}. Leave it out.`);
  if (columnOrder && chosen.length > 0)
    throw badInput('Columns come in the order in which they are named. Leave out the column order.');
  if (new Set(chosen).size < chosen.length) throw badInput('A column is named twice. Name each once.');

  const all = table[columnOrder ?? (BINARY_FORMATS.some((binary) => binary === format) ? 'table' : 'name')];
  const byName = new Map(all.map((column) => [column.name, column]));
  const pick = (name: string): ColumnInfo => {
    if (byName.has(name) || all.length === 0) return byName.get(name) ?? { name, type: 'EMPTY' };
    throw badInput(`The table has no column ${quote(name)}. It has ${listed([...byName.keys()])}.`);
  };
  const columns = chosen.length > 0 ? chosen.map(pick) : [...all];
  if (columns.some(({ name }) => name === id))
    throw badInput(`The table has a column ${quote(id!)} already. Give the row ids another name, such as "rowId".`);
  if (id !== undefined) columns.unshift({ name: id, type: 'TEXT' });
  return {
    format,
    id,
    bom,
    columns,
    takesWholeRows: id === undefined && chosen.length === 0 && columnOrder === undefined,
  };
}

/** A row's cells in the file's order. */
export function cellsOf({ rowId, columns }: Row, plan: ExportPlan): (Json | undefined)[] {
  const cells = plan.columns.map(({ name }) => valueIn(columns, name));
  if (plan.id !== undefined) cells[0] = rowId;
  return cells;
}
