import type { Json } from '../../client/index.js';
import { firstRowsQuery } from '../api/live-queries.js';
import { EVERY_ROW, type LinkDefinition } from '../api/reads.js';
import { COMPUTED_ROW_ID } from '../values/columns.js';
import { keyOf, summaryOf, valuesFor } from '../values/links.js';
import type { Screen } from './screen.js';
import { useLive } from './use-live.js';

export interface Parent {
  /** One for each of the link's columns. */
  readonly values: readonly Json[];
  readonly summary: string;
}

const MOST_PARENTS = 7;
const PAUSE_MS = 80;

/** The rows that a link could point at, best match first. */
export function useParents({ server, tables }: Screen, link: LinkDefinition | undefined, text: string): Parent[] {
  const parent = tables.find(({ name }) => name === link?.parent);
  const search = text.trim() === '' ? {} : { computed: COMPUTED_ROW_ID, match: { text } };
  const query = parent && firstRowsQuery('Parents', { table: parent.name, view: EVERY_ROW, ...search }, MOST_PARENTS);
  const { result } = useLive(server, query, PAUSE_MS);
  if (!link || !parent || !result) return [];
  return result.rows
    .map((row) => ({
      values: valuesFor(link, parent, row),
      summary: summaryOf(parent, row, keyOf(link, parent)?.columns),
    }))
    .filter(({ values }) => !values.includes(null));
}
