import { checkObject, describe, isPlainObject } from '../arguments.js';
import { badInput, limitExceeded, quote } from '../errors.js';

/** Any JSON value. Numbers are finite. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** A row's cells, by column name. */
export type Columns = Record<string, Json>;

export interface Row {
  rowId: string;
  columns: Columns;
  /** The result of the table's `rowStyle`, where it has one. */
  style?: string;
  /** The results of the columns' `style`, where any has one. */
  styles?: Record<string, string>;
}

export function isScalar(value: unknown): value is null | boolean | number | string {
  return typeof value === 'number'
    ? Number.isFinite(value)
    : typeof value === 'string' || typeof value === 'boolean' || value === null;
}

export function checkJson(value: unknown, name: string, maxDepth: number, ancestors: unknown[] = []): Json {
  if (isScalar(value)) return value;
  if (!Array.isArray(value) && !isPlainObject(value)) {
    throw badInput(
      `${name} is ${describe(value)}, which JSON cannot hold. Use a string, a finite number, a boolean, null, a list or a plain object.`,
    );
  }
  if (ancestors.includes(value)) throw badInput(`${name} contains itself, which JSON cannot hold. Remove the cycle.`);
  if (ancestors.length >= maxDepth) {
    throw limitExceeded('maxValueDepth', `${name.slice(0, 80)}… is nested more than ${maxDepth} deep. Flatten it.`);
  }
  ancestors.push(value);
  for (const [key, item] of Array.isArray(value) ? value.entries() : Object.entries(value as object)) {
    if (isScalar(item)) continue;
    checkJson(item, `${name}[${typeof key === 'string' ? quote(key) : key}]`, maxDepth, ancestors);
  }
  ancestors.pop();
  return value as Json;
}

/** True for most rows, and cheap: it spares a large batch the cost of naming each cell. */
export function isFlatRow(value: unknown): value is Columns {
  if (!isPlainObject(value)) return false;
  const columns = value as Record<string, unknown>;
  for (const column in columns) if (!isScalar(columns[column])) return false;
  return true;
}

export function checkColumns(value: unknown, name: string, maxDepth: number): Columns {
  if (isFlatRow(value)) return value;
  for (const [column, cell] of Object.entries(checkObject(value, name))) {
    checkJson(cell, `${name}[${quote(column)}]`, maxDepth);
  }
  return value as Columns;
}
