import type { Columns, Json } from '../engine/values/json.js';

/** Assigning to `__proto__` would set the prototype, but it is a column name like any other. */
export function setCell(row: Columns, name: string, value: Json): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * A row to copy, for rows that have all of these columns. V8 makes such a copy in one piece, where an
 * object that gains its keys one by one grows several times, and past 16 becomes a hash table.
 */
export function blankRow(names: readonly string[]): Columns {
  return JSON.parse(`{${names.map((name) => `${JSON.stringify(name)}:null`).join(',')}}`) as Columns;
}
