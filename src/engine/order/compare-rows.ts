import { type CellTest, byText as testOfText, inRange } from '../filter/cell-test.js';
import type { RowStore } from '../storage/row-store.js';
import { compareText } from '../values/text.js';
import { type TextComparator, naturalComparator } from './natural.js';
import type { Comparator } from './ranked-list.js';
import { type BoundKey, type PinnedKey, sortText } from './sort-key.js';

/** Orders slots by each key in turn, rows with no value last, and then by insertion order. */
export function rowComparator(store: RowStore, keys: readonly BoundKey[]): Comparator {
  const byArrival: Comparator = (a, b) => store.arrivals[a]! - store.arrivals[b]!;
  return keys.reduceRight((next, key) => (key.compare === 'NUMBER' ? byNumber : byText)(key, next), byArrival);
}

function byNumber({ column, ascending }: BoundKey, next: Comparator): Comparator {
  const sign = ascending ? 1 : -1;
  return (a, b) => {
    const first = column.number(a);
    const second = column.number(b);
    if (first < second) return -sign;
    if (first > second) return sign;
    if (first === second) return next(a, b);
    return Number(Number.isNaN(first)) - Number(Number.isNaN(second)) || next(a, b);
  };
}

function byText({ column, ascending, compare, locale }: BoundKey, next: Comparator): Comparator {
  const sign = ascending ? 1 : -1;
  const compareTexts: TextComparator = compare === 'NATURAL' ? naturalComparator(locale) : compareText;
  return (a, b) => {
    const first = column.text(a);
    const second = column.text(b);
    if (first === second) return next(a, b);
    if (first === undefined) return 1;
    if (second === undefined) return -1;
    return sign * compareTexts(sortText(first, compare), sortText(second, compare)) || next(a, b);
  };
}

/** Holds for the cells that sort before `bound` under `key`, or with `orEqual` also beside it. */
export function sortsBefore(key: Omit<PinnedKey, 'column'>, bound: number | string, orEqual: boolean): CellTest {
  const sign = key.ascending ? 1 : -1;
  const holds = (order: number): boolean => sign * order < 0 || (orEqual && order === 0);
  if (key.compare === 'NATURAL') {
    const compare = naturalComparator(key.locale);
    return testOfText((text) => holds(compare(text, String(bound))));
  }
  return inRange(holds, bound, (text) => sortText(text, key.compare));
}
