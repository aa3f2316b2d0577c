import type { Steps } from '../engine/steps.js';
import type { ColumnType } from '../engine/storage/column.js';
import type { ColumnInfo } from '../engine/table.js';
import type { Json } from '../engine/values/json.js';
import { Pace } from './pace.js';
import type { ParsedRows } from './read-job.js';

/** The columns of these rows alone, in the file's order. The table that they join may have others. */
export function* describeColumns({ rows, names }: ParsedRows): Steps<ColumnInfo[]> {
  const columns = new Map<string, ColumnInfo>();
  const columnOf = (name: string): ColumnInfo =>
    columns.get(name) ?? columns.set(name, { name, type: 'EMPTY' }).get(name)!;
  const pace = new Pace();
  for (const name of names) {
    columnOf(name);
    if (pace.isDue()) yield;
  }
  for (const row of rows) {
    let units = 1;
    for (const name in row) {
      noteType(columnOf(name), row[name]!);
      units++;
    }
    if (pace.isDue(units)) yield;
  }
  return [...columns.values()];
}

export function noteType(column: ColumnInfo, value: Json): void {
  const type = typeOf(value);
  if (type !== 'EMPTY' && type !== column.type) column.type = column.type === 'EMPTY' ? type : 'MIXED';
}

function typeOf(value: Json): ColumnType {
  if (typeof value === 'number') return 'NUMBER';
  if (typeof value === 'string') return 'TEXT';
  if (typeof value === 'boolean') return 'BOOLEAN';
  return value === null ? 'EMPTY' : 'JSON';
}
