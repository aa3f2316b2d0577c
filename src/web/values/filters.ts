import type { Filter } from '../../client/index.js';
import type { Column } from '../api/reads.js';
import { keyText, parseCell, readNumber } from './cell-text.js';
import { readTicks } from './header-filters.js';

/** The cell tests that the page offers, and how a chip words each. */
export const TESTS = {
  eq: '=',
  ne: '≠',
  lt: '<',
  lte: '≤',
  gt: '>',
  gte: '≥',
  contains: 'contains',
  startsWith: 'starts with',
  hasValue: 'has a value',
  hasNoValue: 'has no value',
} as const;

export type Test = keyof typeof TESTS;

export function takesOperand(test: Test): boolean {
  return test !== 'hasValue' && test !== 'hasNoValue';
}

export function makeFilter({ name: column, type }: Column, test: Test, text: string): Filter {
  if (!takesOperand(test)) return { column, hasValue: test === 'hasValue' };
  if (test === 'contains' || test === 'startsWith') return { column, [test]: text, ignoreCase: true };
  const isEquality = test === 'eq' || test === 'ne';
  if (type === 'BOOLEAN' && isEquality) return { column, [test]: parseCell(text, type) ?? null };
  // A text operand would compare 9 and 10 as text, and tell 2.5 from 2.50.
  const number = type === 'NUMBER' || (type === 'MIXED' && !isEquality) ? readNumber(text) : undefined;
  if (type === 'NUMBER' && number === undefined) throw new Error('This column holds numbers. Type a number.');
  return { column, [test]: number ?? text };
}

/** The filters that must all hold for this one to, each for a chip of its own. */
export function splitFilter(filter: Filter): Filter[] {
  const { and, ...rest } = filter;
  if (Object.keys(filter).length === 0) return [];
  const isSplittable = Array.isArray(and) && and.every(isObject) && Object.keys(rest).length === 0;
  return isSplittable ? and.flatMap(splitFilter) : [filter];
}

export function joinFilters(filters: readonly Filter[]): Filter | undefined {
  return filters.length > 1 ? { and: [...filters] } : filters[0];
}

/** Takes any JSON, since a filter from the URL is shown before the server has checked it. */
export function describeFilter(filter: unknown, labelOf: (column: string) => string = String): string {
  const describe = (nested: unknown): string => describeFilter(nested, labelOf);
  if (!isObject(filter)) return JSON.stringify(filter);
  const ticks = readTicks(filter);
  if (ticks) return `${labelOf(ticks.column)} is ${ticks.keys.map(keyText).join(' or ')}`;
  const { column, ignoreCase: _, ...parts } = filter as Record<string, unknown>;
  const name = typeof column === 'string' ? labelOf(column) : '?';
  const phrases = Object.entries(parts).map(([part, operand]) => {
    if (part === 'not') return `not (${describe(operand)})`;
    if ((part === 'and' || part === 'or') && Array.isArray(operand)) {
      return `(${operand.map(describe).join(` ${part} `)})`;
    }
    if (part === 'expression' && typeof operand === 'string' && operand !== '') return operand;
    if (part === 'search') return `search ${JSON.stringify(operand)}`;
    if (part === 'hasValue') return `${name} ${operand ? TESTS.hasValue : TESTS.hasNoValue}`;
    const shown = typeof operand === 'string' && /^\S(.*\S)?$/.test(operand) ? operand : JSON.stringify(operand);
    return `${name} ${Object.hasOwn(TESTS, part) ? TESTS[part as Test] : part} ${shown}`;
  });
  return phrases.join(' and ') || JSON.stringify(filter);
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
