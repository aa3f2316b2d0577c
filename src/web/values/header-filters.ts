import type { Filter, Json } from '../../client/index.js';

/** The values that are ticked in a header's list. Null stands for no value. */
export interface Ticks {
  readonly column: string;
  readonly keys: readonly Json[];
}

export function ticksFilter({ column, keys }: Ticks): Filter | undefined {
  const values = keys.filter((key) => key !== null);
  const parts: Filter[] = [
    ...(values.length > 0 ? [{ column, in: values }] : []),
    ...(keys.includes(null) ? [{ column, hasValue: false }] : []),
  ];
  return parts.length > 1 ? { or: parts } : parts[0];
}

/** Undefined unless `ticksFilter` could have made the filter. It may come from a link, unchecked. */
export function readTicks(filter: Filter): Ticks | undefined {
  const parts: (Filter | null)[] = Array.isArray(filter.or) ? filter.or : [filter];
  const column = parts[0]?.column;
  if (typeof column !== 'string') return undefined;
  const ticks = { column, keys: parts.flatMap((part) => (Array.isArray(part?.in) ? part.in : [null])) };
  return JSON.stringify(ticksFilter(ticks)) === JSON.stringify(filter) ? ticks : undefined;
}

export function isRangeOn(column: string, filter: Filter): boolean {
  return filter.column === column && Object.keys(filter).every((part) => /^(column|[gl]te?)$/.test(part));
}

export function isAbout(column: string, filter: Filter): boolean {
  return filter.column === column || readTicks(filter)?.column === column;
}
