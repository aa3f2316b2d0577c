import { checkCount, checkList, checkObject, checkString, isGiven } from '../arguments.js';
import { DEFAULT_NAME, type ViewName } from '../commands/command-builder.js';
import { badInput, quote } from '../errors.js';
import { checkLastingExpression } from '../expression/check-lasting.js';
import { type Filter, checkFilter } from '../filter/filter.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import { type SortKey, type SortKeyInput, checkSortKeys } from '../order/sort-key.js';
import { type CheckedMatch, type Match, checkMatch } from '../search/match.js';

/** A named view as one reader wants it: narrowed by `where`, and with `orderBy` for its order. */
export interface ViewQuery extends ViewName {
  readonly where: readonly Filter[];
  readonly orderBy: readonly SortKey[] | undefined;
  readonly computed?: readonly ComputedColumn[] | undefined;
  readonly match?: CheckedMatch | undefined;
  /** The named view has no say: this reads the table itself. */
  readonly ignoresView?: true;
}

/** A column that one call computes for itself. */
export interface ComputedColumn {
  name: string;
  expression: string;
}

/** How one call sees a view, for no one else. */
export interface QueryOptions {
  /** Narrows the view. */
  where?: Filter;
  /** Stands in for the view's order. */
  orderBy?: readonly SortKeyInput[];
  /** Adds columns, which hide stored ones of the same names. */
  computed?: readonly ComputedColumn[];
  /** Keeps the rows that match some words, the best first unless `orderBy` is given. */
  match?: Match;
}

export const QUERY_OPTIONS: readonly (keyof QueryOptions)[] = ['where', 'orderBy', 'computed', 'match'];

/** A run of positions in a view. */
export interface Window {
  readonly offset: number;
  readonly limit: number;
}

const DEFAULT_LIMIT = 100;

export function wholeView({ table, view }: ViewName): ViewQuery {
  return { table, view, where: [], orderBy: undefined };
}

export function wholeTable(table: string): ViewQuery {
  return { table, view: DEFAULT_NAME, where: [], orderBy: undefined, ignoresView: true };
}

export function refineQuery(
  query: ViewQuery,
  { where, orderBy, computed, match }: { [Option in keyof QueryOptions]?: unknown },
  limits: EngineLimits,
): ViewQuery {
  return {
    ...query,
    where: isGiven(where) ? [...query.where, checkFilter(where, 'where', limits)] : query.where,
    orderBy: isGiven(orderBy) ? checkSortKeys(orderBy, 'orderBy', limits) : query.orderBy,
    computed: isGiven(computed) ? checkComputed(computed, query.computed ?? [], limits) : query.computed,
    match: isGiven(match) ? checkMatch(match, 'match', limits) : query.match,
  };
}

function checkComputed(value: unknown, earlier: readonly ComputedColumn[], limits: EngineLimits): ComputedColumn[] {
  const names = new Set(earlier.map(({ name }) => name));
  if (Array.isArray(value)) checkKeyCount([...earlier, ...(value as unknown[])], 'computed', limits);
  const columns = checkList(value, 'computed', (item, itemName) => {
    const column = checkObject(item, itemName, ['name', 'expression']);
    const name = checkString(column.name, `${itemName}.name`);
    if (names.size === names.add(name).size) throw badInput(`computed has ${quote(name)} twice. Give it once.`);
    return { name, expression: checkLastingExpression(column.expression, `${itemName}.expression`) };
  });
  return [...earlier, ...columns];
}

export function checkWindow({ offset, limit }: { offset?: unknown; limit?: unknown }): Window {
  return {
    offset: checkCount(offset ?? 0, 'offset'),
    limit: limit === Infinity ? limit : checkCount(limit ?? DEFAULT_LIMIT, 'limit'),
  };
}

/** How many of `count` items fall in the window. */
export function sizeOf({ offset, limit }: Window, count: number): number {
  return Math.max(0, Math.min(limit, count - offset));
}
