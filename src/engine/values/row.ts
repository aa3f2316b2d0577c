import type { Columns, Json, Row } from './json.js';
import { compareText, textOf } from './text.js';

/** A row as `getView` prints it. */
export function lineOf(columns: Columns): string {
  const sorted = Object.keys(columns)
    .toSorted(compareText)
    .map((name) => ({ name }));
  return lineOfCells(sorted, ({ name }) => textOf(columns[name]!));
}

export function lineOfCells<Named extends { name: string }>(
  ascending: readonly Named[],
  textIn: (column: Named) => string,
): string {
  return ascending.map((column) => `${column.name}=${textIn(column)}`).join(' ');
}

/** Looks at own keys only, since `constructor` is a column name like any other. */
export function valueIn(columns: Columns, name: string): Json | undefined {
  return Object.hasOwn(columns, name) ? columns[name] : undefined;
}

/** With no column, the style of the whole row. */
export function styleOf({ style, styles = {} }: Row, column: string | undefined): string | undefined {
  if (column === undefined) return style;
  return Object.hasOwn(styles, column) ? styles[column] : undefined;
}

export function pickColumns(columns: Columns, names: readonly string[]): Columns {
  return Object.fromEntries(names.filter((name) => Object.hasOwn(columns, name)).map((name) => [name, columns[name]!]));
}
