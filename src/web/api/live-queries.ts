import type { Filter, Json, SortKeyInput } from '../../client/index.js';
import { VIEW_ARGUMENTS, VIEW_VARIABLES, type ViewQuery } from './reads.js';

/** A subscription to `view`. Documents hold only this file's own text; all that users give goes in variables. */
export interface LiveQuery<Result> {
  readonly query: string;
  readonly variables: Record<string, unknown>;
  read(view: never): Result;
}

/** Each figure's field in `Totals`, and its name on screen. */
export const TOTALS = {
  SUM: { field: 'sum', label: 'Sum' },
  AVERAGE: { field: 'average', label: 'Average' },
  MIN: { field: 'min', label: 'Lowest' },
  MAX: { field: 'max', label: 'Highest' },
} as const;

export type TotalKind = keyof typeof TOTALS;

export interface ViewDefinition {
  readonly filters: readonly { readonly where: Filter }[];
  readonly order: readonly SortKeyInput[];
}

export interface Grouping {
  readonly by: string;
  /** The column to total. Without one, rows are counted. */
  readonly column: string | undefined;
  readonly total: TotalKind;
}

export interface Bars {
  readonly by: string;
  readonly groupCount: number;
  readonly bars: readonly { readonly key: Json; readonly figure: number | null }[];
}

type Figure = { figure: number | null };

const MOST_BARS = 30;
const THROTTLE_MS = 250;

export function definitionQuery({ table, view }: ViewQuery): LiveQuery<ViewDefinition> {
  return {
    query: `subscription SharedView($table: String!, $view: String!) {
  view(table: $table, view: $view) {
    filters { where }
    order { column ascending compare }
  }
}`,
    variables: { table, view },
    read: (definition: ViewDefinition) => definition,
  };
}

export function totalsQuery(
  { table, view, where }: ViewQuery,
  columns: readonly string[],
  total: TotalKind,
): LiveQuery<ReadonlyMap<string, number | null>> {
  const aliases = columns.map((_, position) => `column${position}`);
  return {
    query: `subscription Totals(${VIEW_VARIABLES}, ${aliases.map((alias) => `$${alias}: String!`).join(', ')}) {
  view(${VIEW_ARGUMENTS}, throttleMs: ${THROTTLE_MS}) {
    ${aliases.map((alias) => `${alias}: totals(column: $${alias}) { figure: ${TOTALS[total].field} }`).join('\n    ')}
  }
}`,
    variables: { table, view, where, ...Object.fromEntries(aliases.map((alias, at) => [alias, columns[at]])) },
    read: (totals: Record<string, Figure>) => new Map(columns.map((name, at) => [name, totals[aliases[at]!]!.figure])),
  };
}

export function groupsQuery({ table, view, where }: ViewQuery, { by, column, total }: Grouping): LiveQuery<Bars> {
  const isCount = column === undefined;
  const largestFirst = [{ total: isCount ? 'COUNT' : total, column, ascending: false }];
  return {
    query: `subscription Groups(${VIEW_VARIABLES}, $by: [String!]!, $largestFirst: [GroupSortKey!]${isCount ? '' : ', $column: String!'}) {
  view(${VIEW_ARGUMENTS}, throttleMs: ${THROTTLE_MS}) {
    groupCount(by: $by)
    groups(by: $by, orderBy: $largestFirst, limit: ${MOST_BARS}) {
      key
      ${isCount ? 'count' : `totals(column: $column) { figure: ${TOTALS[total].field} }`}
    }
  }
}`,
    variables: { table, view, where, by: [by], largestFirst, column },
    read: ({
      groupCount,
      groups,
    }: {
      groupCount: number;
      groups: { key: [Json]; count: number; totals?: Figure }[];
    }) => ({
      by,
      groupCount,
      bars: groups.map(({ key: [key], count, totals }) => ({ key, figure: totals ? totals.figure : count })),
    }),
  };
}
