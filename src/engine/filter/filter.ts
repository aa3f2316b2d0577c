import { checkBoolean, checkList, checkObject, checkString, describe, isGiven } from '../arguments.js';
import { badInput, limitExceeded } from '../errors.js';
import { checkLastingExpression } from '../expression/check-lasting.js';
import type { Formula } from '../formulas/formula.js';
import type { EngineLimits } from '../limits.js';
import { type Json, checkJson } from '../values/json.js';
import { lowerCase } from '../values/letter-case.js';
import { canonicalJson } from '../values/text.js';

/** A condition on one row. Every part that is given must hold. */
export interface Filter {
  /** The column that the cell tests look at. */
  column?: string;
  /** The row has the column, and the cell equals this by text. Null equals null alone. */
  eq?: Json;
  /** The row has the column, and the cell does not equal this. */
  ne?: Json;
  /** The row has the column, and the cell equals one of these. */
  in?: Json[];
  /** A number compares with number cells; a string compares with any value's text. */
  lt?: number | string;
  lte?: number | string;
  gt?: number | string;
  gte?: number | string;
  startsWith?: string;
  contains?: string;
  /** Whether the cell is there and not null. */
  hasValue?: boolean;
  /** Makes this filter's own text tests ignore case. */
  ignoreCase?: boolean;
  /** Each word occurs, ignoring case, in some value of the row. */
  search?: string;
  /** This expression is true of the row. */
  expression?: string;
  and?: Filter[];
  or?: Filter[];
  not?: Filter;
  /** @internal Stands for `expression` in an index. It reads only the row's own cells. */
  formula?: Formula;
  /** @internal The columns that `search` skips, and the unlisted ones that it adds. */
  searchScope?: SearchedColumns;
}

export interface SearchedColumns {
  without: string[];
  also: string[];
}

export const RANGE_TESTS = ['lt', 'lte', 'gt', 'gte'] as const;
const CELL_TESTS = ['eq', 'ne', 'in', ...RANGE_TESTS, 'startsWith', 'contains', 'hasValue'] as const;
const FIELDS = ['column', ...CELL_TESTS, 'ignoreCase', 'search', 'expression', 'and', 'or', 'not'];
const EXPRESSION_CHARACTERS_PER_PART = 16;

/** A checked copy with its parts in one fixed order, so that equal filters have equal JSON. */
export function checkFilter(value: unknown, name: string, limits: EngineLimits): Filter {
  const filter = checkNested(value, name, limits, 1);
  if (countParts(filter) > limits.maxFilterParts) {
    throw limitExceeded(
      'maxFilterParts',
      `${name} has more than ${limits.maxFilterParts} parts. Use "in" for a list of values.`,
    );
  }
  return filter;
}

/** The words of a filter's `search`, in lower case. */
export function searchWords({ search }: Filter): string[] {
  return [...new Set(search && lowerCase(search).match(/\S+/g))];
}

const filterBytes = new WeakMap<Filter, number>();

/** About what a checked filter takes in memory, stored or compiled. */
export function bytesOfFilter(filter: Filter): number {
  if (!filterBytes.has(filter)) filterBytes.set(filter, 8 * JSON.stringify(filter).length);
  return filterBytes.get(filter)!;
}

export function nestedIn({ and = [], or = [], not }: Filter): Filter[] {
  return not ? [...and, ...or, not] : and.concat(or);
}

export function hasExpression({ expression, and, or, not }: Filter): boolean {
  return Boolean(
    expression !== undefined || and?.some(hasExpression) || or?.some(hasExpression) || (not && hasExpression(not)),
  );
}

function countParts(filter: Filter): number {
  const own =
    1 + searchWords(filter).length + Math.floor((filter.expression?.length ?? 0) / EXPRESSION_CHARACTERS_PER_PART);
  return nestedIn(filter).reduce((count, part) => count + countParts(part), own);
}

function checkNested(value: unknown, name: string, limits: EngineLimits, depth: number): Filter {
  if (depth > limits.maxFilterDepth) {
    throw limitExceeded(
      'maxFilterDepth',
      `${name.slice(0, 40)}… is nested more than ${limits.maxFilterDepth} deep. Flatten it.`,
    );
  }
  const input = checkObject(value, name, FIELDS);
  const operand = (item: unknown, itemName: string): Json => checkOperand(item, itemName, limits);
  const nested = (item: unknown, itemName: string): Filter => checkNested(item, itemName, limits, depth + 1);
  const filter: Filter = {};

  if (isGiven(input.column)) filter.column = checkString(input.column, `${name}.column`);
  if (input.eq !== undefined) filter.eq = operand(input.eq, `${name}.eq`);
  if (input.ne !== undefined) filter.ne = operand(input.ne, `${name}.ne`);
  if (isGiven(input.in)) filter.in = checkList(input.in, `${name}.in`, operand);
  for (const test of RANGE_TESTS) {
    if (input[test] !== undefined) filter[test] = checkBound(input[test], `${name}.${test}`);
  }
  for (const test of ['startsWith', 'contains', 'search'] as const) {
    if (isGiven(input[test])) filter[test] = checkString(input[test], `${name}.${test}`);
  }
  if (isGiven(input.expression)) filter.expression = checkLastingExpression(input.expression, `${name}.expression`);
  for (const flag of ['hasValue', 'ignoreCase'] as const) {
    if (isGiven(input[flag])) filter[flag] = checkBoolean(input[flag], `${name}.${flag}`);
  }
  for (const junction of ['and', 'or'] as const) {
    if (isGiven(input[junction])) filter[junction] = checkList(input[junction], `${name}.${junction}`, nested);
  }
  if (isGiven(input.not)) filter.not = nested(input.not, `${name}.not`);

  const test = CELL_TESTS.find((candidate) => filter[candidate] !== undefined);
  if (test !== undefined && filter.column === undefined) {
    throw badInput(`${name}.${test} tests a cell, so it needs ${name}.column. Name the column.`);
  }
  if (test === undefined && filter.column !== undefined) {
    throw badInput(`${name}.column has no test. Add one of ${CELL_TESTS.join(', ')}, or leave the column out.`);
  }
  return filter;
}

export function checkOperand(value: unknown, name: string, limits: EngineLimits): Json {
  return JSON.parse(canonicalJson(checkJson(value, name, limits.maxValueDepth))) as Json;
}

function checkBound(value: unknown, name: string): number | string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' && Number.isFinite(value)) return value + 0;
  throw badInput(`${name} must be a number or a string, but it is ${describe(value)}.`);
}
