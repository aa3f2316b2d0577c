import type { Columns, Json } from '../engine/values/json.js';

/** Assigning to `__proto__` would set the prototype, but it is a column name like any other. */
export function setCell(row: Columns, name: string, value: Json): void {
  if (name !== '__proto__') row[name] = value;
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true });
}
