import type { Filter, Json, Row, SortKeyInput } from '../../client/index.js';
import { type Bind, type LiveQuery, liveQuery, unordered } from './live-query.js';
import type { ViewQuery } from './reads.js';

/** Each figure's field in `Totals`, and its name on screen. */
export const TOTALS = {
  SUM: { field: 'sum', label: 'Sum' },
  AVERAGE: { field: 'average', label: 'Average' },
  MIN: { field: 'min', label: 'Lowest' },
  MAX: { field: 'max', label: 'Highest' },
} as const;

export type TotalKind = keyof typeof TOTALS;

/** By column. */
export type Figures = ReadonlyMap<string, number | null>;

export interface ViewDefinition {
  readonly filters: readonly { readonly where: Filter }[];
  readonly order: readonly SortKeyInput[];
}

/** One figure of a group. */
export interface Measure {
  /** The column to total. Without one, rows are counted. */
  readonly column?: string;
  readonly total: TotalKind;
}

export interface Measured {
  readonly count: number;
  readonly totals?: { readonly figure: number | null };
}

export interface Groups {
  readonly groupCount: number;
  readonly groups: readonly { readonly key: Json; readonly figure: number | null }[];
}

export const ROW_COUNT: Measure = { total: 'SUM' };

export function definitionQuery({ table, view }: ViewQuery): LiveQuery<ViewDefinition> {
  return liveQuery(
    'SharedView',
    { table, view },
    () => 'filters { where }\n    order { column ascending compare locale }',
    (definition: ViewDefinition) => definition,
  );
}

export function selectTotals(bind: Bind, columns: readonly string[], total: TotalKind): string {
  const select = (column: string, at: number): string =>
    `column${at}: totals(column: ${bind(`column${at}`, 'String!', column)}) { figure: ${TOTALS[total].field} }`;
  return columns.map(select).join('\n    ');
}

export function readTotals(answer: object, columns: readonly string[]): Figures {
  const totals = answer as Record<string, { figure: number | null }>;
  return new Map(columns.map((name, at) => [name, totals[`column${at}`]!.figure]));
}

export function totalsQuery(query: ViewQuery, columns: readonly string[], total: TotalKind): LiveQuery<Figures> {
  return liveQuery(
    'Totals',
    unordered(query),
    (bind) => selectTotals(bind, columns, total),
    (view: object) => readTotals(view, columns),
  );
}

export function selectMeasure(bind: Bind, { column, total }: Measure): string {
  if (column === undefined) return 'count';
  return `totals(column: ${bind('column', 'String!', column)}) { figure: ${TOTALS[total].field} }`;
}

export function figureOf({ count, totals }: Measured): number | null {
  return totals ? totals.figure : count;
}

export function groupsQuery(
  name: string,
  query: ViewQuery,
  { by, measure, order, limit }: { by: string; measure: Measure; order: 'largest' | 'key'; limit: number },
): LiveQuery<Groups> {
  const { column, total } = measure;
  const orderBy =
    order === 'key' ? null : [{ total: column === undefined ? 'COUNT' : total, column, ascending: false }];
  return liveQuery(
    name,
    unordered(query),
    (bind) => `groupCount(by: ${bind('by', '[String!]!', [by])})
    groups(by: $by, orderBy: ${bind('groupOrder', '[GroupSortKey!]', orderBy)}, limit: ${limit}) {
      key
      ${selectMeasure(bind, measure)}
    }`,
    ({ groupCount, groups }: { groupCount: number; groups: (Measured & { key: [Json] })[] }) => ({
      groupCount,
      groups: groups.map((group) => ({ key: group.key[0], figure: figureOf(group) })),
    }),
  );
}

export interface FirstRows {
  readonly count: number;
  readonly rows: readonly Row[];
}

export function firstRowsQuery(name: string, query: ViewQuery, limit: number, only?: string[]): LiveQuery<FirstRows> {
  return liveQuery(
    name,
    query,
    (bind) => `count\n    rows(limit: ${limit}) { rowId columns(only: ${bind('only', '[String!]', only)}) }`,
    (view: FirstRows) => view,
  );
}

/** The lowest and highest of a column's numbers, or nothing if it has none. */
export function extentQuery(query: ViewQuery, column: string): LiveQuery<{ min: number; max: number } | null> {
  return liveQuery(
    'Extent',
    unordered(query),
    (bind) => `totals(column: ${bind('column', 'String!', column)}) { min max }`,
    ({ totals }: { totals: { min: number; max: number } | { min: null } }) => (totals.min === null ? null : totals),
  );
}
