import type { Columns, Json } from './json.js';
import { compareText, textOf } from './text.js';

/** A row as `getView` prints it. `sortedNames` spares the sort to a caller that has them. */
export function lineOf(
  columns: Columns,
  sortedNames: readonly string[] = Object.keys(columns).toSorted(compareText),
): string {
  return sortedNames.map((name) => `${name}=${textOf(columns[name]!)}`).join(' ');
}

/** Looks at own keys only, since `constructor` is a column name like any other. */
export function valueIn(columns: Columns, name: string): Json | undefined {
  return Object.hasOwn(columns, name) ? columns[name] : undefined;
}

export function pickColumns(columns: Columns, names: readonly string[]): Columns {
  return Object.fromEntries(names.filter((name) => Object.hasOwn(columns, name)).map((name) => [name, columns[name]!]));
}
