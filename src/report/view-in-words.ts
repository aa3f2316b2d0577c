import type { Filter } from '../engine/filter/filter.js';
import type { ViewReader } from '../engine/read/view-reader.js';
import type { Json } from '../engine/values/json.js';
import { textOf } from '../engine/values/text.js';

type LabelOf = (column: string) => string;

/** One part of a filter in words. It is `joined` if it has "and" or "or" at its top. */
interface Phrase {
  readonly text: string;
  readonly isJoined: boolean;
}

const VERBS = {
  eq: 'is',
  ne: 'is not',
  gt: 'is above',
  gte: 'is at least',
  lt: 'is below',
  lte: 'is at most',
  startsWith: 'starts with',
  contains: 'contains',
} as const;
const MOST_LISTED_VALUES = 20;

/** What a row must pass to be in the view, as far as the caller may know it. Each item holds. */
export function filtersInWords(view: ViewReader, labelOf: LabelOf, matchText: string | undefined): string[] {
  const filters = [...view.filters.map(({ where }) => where), ...view.query.where];
  const words = filters.flatMap((filter) => phrasesOf(filter, labelOf)).map(({ text }) => text);
  const { match } = view.query;
  if (match) words.push(`${match.columns?.map(labelOf).join(' or ') ?? 'any column'} matches “${matchText}”`);
  return words;
}

export function orderInWords(view: ViewReader, labelOf: LabelOf): string[] {
  const keys = view.order.map(({ column, ascending }) => `${labelOf(column)}${ascending ? '' : ' (descending)'}`);
  return view.query.match && !view.query.orderBy ? ['best match', ...keys] : keys;
}

/** All of them hold. */
function phrasesOf(filter: Filter, labelOf: LabelOf): Phrase[] {
  const { column, search, expression, and = [], or, not } = filter;
  const whole = (nested: Filter): Phrase => joined(phrasesOf(nested, labelOf), 'and', 'any row');
  const texts = [
    ...(column === undefined ? [] : cellTestsOf(filter).map((test) => `${labelOf(column)} ${test}`)),
    ...(search?.trim() ? [`the row has the words “${search}”`] : []),
    ...(not ? [`not (${whole(not).text})`] : []),
  ];
  return [
    ...texts.map((text) => ({ text, isJoined: false })),
    ...(expression === undefined ? [] : [{ text: expression, isJoined: true }]),
    ...and.flatMap((nested) => phrasesOf(nested, labelOf)),
    ...(or ? [joined(or.map(whole), 'or', 'no row')] : []),
  ];
}

function joined(phrases: readonly Phrase[], word: 'and' | 'or', ifNone: string): Phrase {
  if (phrases.length <= 1) return phrases[0] ?? { text: ifNone, isJoined: false };
  return {
    text: phrases.map(({ text, isJoined }) => (isJoined ? `(${text})` : text)).join(` ${word} `),
    isJoined: true,
  };
}

function cellTestsOf(filter: Filter): string[] {
  const tests = Object.entries(VERBS).flatMap(([test, verb]) => {
    const operand = filter[test as keyof typeof VERBS];
    return operand === undefined ? [] : [`${verb} ${valueInWords(operand)}`];
  });
  if (filter.in) tests.push(`is one of ${listInWords(filter.in)}`);
  return [
    ...tests.map((test) => (filter.ignoreCase ? `${test} (ignoring case)` : test)),
    ...(filter.hasValue === undefined ? [] : [filter.hasValue ? 'has a value' : 'has no value']),
  ];
}

function listInWords(values: readonly Json[]): string {
  const listed = values.slice(0, MOST_LISTED_VALUES).map(valueInWords).join(', ') || 'no values';
  return values.length > MOST_LISTED_VALUES ? `${listed} and ${values.length - MOST_LISTED_VALUES} more` : listed;
}

function valueInWords(value: Json): string {
  return typeof value === 'string' ? `“${value}”` : textOf(value);
}
