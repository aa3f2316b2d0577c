import type { Filter } from '../engine/filter/filter.js';

/** A command line cannot tell null from "null", and both print alike. */
export function equalsAsPrinted(column: string, value: string): Filter {
  return value === 'null' ? { column, in: [value, null] } : { column, eq: value };
}
