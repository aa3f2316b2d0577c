import type { ColumnDefinition } from '../engine/definitions/definition.js';
import { TableReader } from '../engine/read/table-reader.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { ColumnInfo } from '../engine/table.js';
import type { Columns } from '../engine/values/json.js';

/** A column of a report or an export, with what its definition says of it. */
export interface SheetColumn extends ColumnInfo, Pick<ColumnDefinition, 'format'> {
  readonly label: string;
  /** Its numbers name something, as ids and years do, so they get no separators and no total. */
  readonly isNaming: boolean;
}

const NAMING_WORD = /(^|[^a-z])(year|id|zip|zipcode|postcode|code)$/i;
const TIME_OPTIONS = [
  'dateStyle',
  'timeStyle',
  'era',
  'year',
  'month',
  'day',
  'weekday',
  'hour',
  'minute',
  'second',
  'timeZone',
];

/** The columns that the caller sees, in the table's own order, and then the call's computed ones. */
export function sheetColumns(view: ViewReader): SheetColumn[] {
  const { table, computed = [] } = view.query;
  const { columns, definition } = new TableReader(view.reading, table);
  const types = new Map(columns.map(({ name, type }) => [name, type]));
  for (const { name } of computed) types.set(name, view.isNumeric(name) ? 'NUMBER' : 'MIXED');
  const defined = new Map(definition.columns?.map((column) => [column.name, column]));
  const keyed = new Set([...(definition.keys ?? []), ...(definition.links ?? [])].flatMap((part) => part.columns));
  return Array.from(types, ([name, type]) => {
    const { label = name, format, autoNumber } = defined.get(name) ?? {};
    const isNaming =
      autoNumber !== undefined || keyed.has(name) || NAMING_WORD.test(name.replaceAll(/([a-z])([A-Z])/g, '$1 $2'));
    return { name, type, label, format, isNaming };
  });
}

export function isTimeFormat(format: Columns | undefined): boolean {
  return format !== undefined && TIME_OPTIONS.some((option) => Object.hasOwn(format, option));
}

/** Whether the column's sum is likely to mean something. */
export function isAmount({ type, isNaming, format }: SheetColumn): boolean {
  return type === 'NUMBER' && !isNaming && !isTimeFormat(format) && format?.style !== 'percent';
}
