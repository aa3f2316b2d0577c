import type { Sheet } from '../api/files.js';
import type { Screen } from './screen.js';

/** More names than this would not fit in a URL. */
const MOST_NAMED_COLUMNS = 200;

/** What is on screen, for an export or a report. */
export function sheetOf({ query, visibleColumns, group }: Screen): Sheet {
  const columns = visibleColumns.length <= MOST_NAMED_COLUMNS ? visibleColumns.map(({ name }) => name) : [];
  return { query, columns, by: group };
}
