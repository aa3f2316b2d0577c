import type { Json } from '../../client/index.js';
import { type Figures, type Measure, type Measured, figureOf, selectMeasure } from './live-queries.js';
import { type LiveQuery, liveQuery, unordered } from './live-query.js';
import type { ViewQuery } from './reads.js';

export interface PivotFooter {
  /** One for each column. */
  readonly keys: readonly Json[];
  readonly keyCount: number;
  readonly figures: Figures;
}

export const MOST_PIVOT_COLUMNS = 60;
/** A pivot's other columns are named by their keys as JSON, which this is not. */
export const PIVOT_TOTAL = 'all';

export function pivotFigures(all: Measured, parts: readonly (Measured & { key: [Json] })[]): Figures {
  return new Map(parts.map((part) => [JSON.stringify(part.key[0]), figureOf(part)])).set(PIVOT_TOTAL, figureOf(all));
}

export function pivotFooterQuery(query: ViewQuery, by: string, measure: Measure): LiveQuery<PivotFooter> {
  return liveQuery(
    'PivotColumns',
    unordered(query),
    (bind) => `${selectMeasure(bind, measure)}
    groupCount(by: ${bind('by', '[String!]!', [by])})
    groups(by: $by, limit: ${MOST_PIVOT_COLUMNS}) { key ${selectMeasure(bind, measure)} }`,
    (view: Measured & { groupCount: number; groups: (Measured & { key: [Json] })[] }) => ({
      keys: view.groups.map(({ key }) => key[0]),
      keyCount: view.groupCount,
      figures: pivotFigures(view, view.groups),
    }),
  );
}
