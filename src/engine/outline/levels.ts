import type { ViewReader } from '../read/view-reader.js';

/** A column to group by, under the name that the table knows it by. */
export interface Level {
  readonly column: string;
  readonly isNumeric: boolean;
}

export function levelsOf(view: ViewReader, by: readonly string[]): Level[] {
  return by.map((column) => ({ column: view.storedName(column), isNumeric: view.isNumeric(column) }));
}
