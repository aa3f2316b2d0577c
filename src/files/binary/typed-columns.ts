import type { Json } from '../../engine/values/json.js';

/** One column of an export. A missing cell is null. */
export interface WrittenColumn {
  readonly name: string;
  readonly values: readonly Json[];
}

/** `json` is for lists, objects and columns of several types. */
export type WrittenType = 'integer' | 'number' | 'boolean' | 'text' | 'json' | 'date' | 'localTime' | 'utcTime';

const ISO = /^\d{4}-\d\d-\d\d(?:(T\d\d:\d\d)(?::\d\d(?:\.(\d{1,6}))?)?(Z)?)?$/;

/** The one type that holds every value of a column. */
export function writtenTypeOf(values: readonly Json[]): WrittenType {
  const types = new Set<WrittenType>();
  let previous: Json = null;
  for (const value of values) {
    if (value !== null && value !== previous)
      types.add(typeof value === 'string' && types.has('text') ? 'text' : typeOf(value));
    previous = value;
  }
  if (types.has('number')) types.delete('integer');
  if (types.size <= 1) return [...types][0] ?? 'text';
  return [...types].every((type) => ['text', 'date', 'localTime', 'utcTime'].includes(type)) ? 'text' : 'json';
}

function typeOf(value: Json): WrittenType {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'integer' : 'number';
  if (typeof value !== 'string') return typeof value === 'boolean' ? 'boolean' : 'json';
  const parts = ISO.exec(value);
  if (!parts) return 'text';
  // `Date` takes February 30 for a day in March.
  const time = millisecondsOf(value);
  if (Number.isNaN(time) || !new Date(time).toISOString().startsWith(value.slice(0, 16))) return 'text';
  return parts[1] === undefined ? 'date' : parts[3] ? 'utcTime' : 'localTime';
}

/** Since 1970, with a time that has no zone taken as UTC. */
export function millisecondsOf(iso: string): number {
  return Date.parse(iso.length > 10 && !iso.endsWith('Z') ? `${iso}Z` : iso);
}

/** A column's values as Parquet and Arrow store them: days or microseconds since 1970, and JSON as text. */
export function storedValues(values: readonly Json[], type: WrittenType): unknown[] {
  return values.map((value) => {
    if (value === null) return null;
    if (type === 'integer') return BigInt(value as number);
    if (type === 'json') return JSON.stringify(value);
    if (type === 'date') return millisecondsOf(value as string) / 86_400_000;
    if (type !== 'localTime' && type !== 'utcTime') return value;
    const microseconds = (/\.\d{3}(\d+)/.exec(value as string)?.[1] ?? '').padEnd(3, '0');
    return BigInt(millisecondsOf(value as string)) * 1000n + BigInt(microseconds);
  });
}
