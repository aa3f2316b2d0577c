import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import type { DenseCells } from '../storage/dense-cells.js';
import type { RowStore } from '../storage/row-store.js';
import { NUMBER, STRING } from '../values/cell.js';
import { naturalComparator } from './natural.js';
import { type KeyReader, radixSort } from './radix-sort.js';
import { rankByComparing } from './rank-by-comparing.js';
import { rankTexts } from './rank-texts.js';
import { type BoundKey, sortText } from './sort-key.js';

const MOST_REMEMBERED_TEXTS = 65_536;

/**
 * Sorts slots, given in insertion order, as `rowComparator` would: one stable radix sort a key, the
 * last key first. Rows that are written at a pause end up anywhere; the others are in order.
 */
export function* sortSlots(slots: Int32Array, keys: readonly BoundKey[]): Steps {
  for (const key of keys.toReversed()) {
    yield* radixSort(slots, key.compare === 'NUMBER' ? numbersOf(slots, key) : yield* textRanksOf(slots, key));
  }
}

export function sortByArrival(slots: Int32Array, store: RowStore): Steps {
  return radixSort(slots, (from, to, keys) => {
    for (let at = from; at < to; at++) keys[at - from] = store.arrivals[slots[at]!]!;
  });
}

function numbersOf(slots: Int32Array, { column, ascending }: BoundKey): KeyReader {
  const sign = ascending ? 1 : -1;
  return (from, to, keys) => {
    if (column.dense) readDense(column.dense, slots.subarray(from, to), sign, keys);
    else for (let at = from; at < to; at++) keys[at - from] = sign * column.number(slots[at]!);
  };
}

function readDense({ tags, numbers }: DenseCells, slots: Int32Array, sign: number, keys: Float64Array): void {
  for (let at = 0; at < slots.length; at++) keys[at] = tags[slots[at]!] === NUMBER ? sign * numbers[slots[at]!]! : NaN;
}

function* textRanksOf(slots: Int32Array, key: BoundKey): Steps<KeyReader> {
  const places = new Int32Array(slots.length);
  const texts = yield* collectTexts(slots, key, places);
  const ranks = yield* key.compare === 'NATURAL'
    ? rankByComparing(texts, naturalComparator(key.locale))
    : rankTexts(texts);
  const sign = key.ascending ? 1 : -1;
  return (from, to, keys) => {
    for (let at = from; at < to; at++) keys[at - from] = places[at]! < 0 ? NaN : sign * ranks[places[at]!]!;
  };
}

/** Lists the rows' texts, with few repeats, and writes each row's place in that list, or -1. */
function* collectTexts(slots: Int32Array, { column, compare }: BoundKey, places: Int32Array): Steps<string[]> {
  const texts: string[] = [];
  const firstDense = column.dense;
  const placeByCode = new Int32Array(firstDense?.dictionary.texts.length ?? 0).fill(-1);
  const placeByText = new Map<string, number>();
  const add = (text: string): number => texts.push(sortText(text, compare)) - 1;

  const placeOf = (slot: number): number => {
    const dense = column.dense;
    if (dense && dense === firstDense && dense.tags[slot]! >= STRING && dense.codes[slot]! < placeByCode.length) {
      const code = dense.codes[slot]!;
      if (placeByCode[code]! < 0) placeByCode[code] = add(dense.dictionary.texts[code]!);
      return placeByCode[code]!;
    }
    const text = column.text(slot);
    if (text === undefined) return -1;
    const place = placeByText.get(text) ?? add(text);
    if (placeByText.size < MOST_REMEMBERED_TEXTS) placeByText.set(text, place);
    return place;
  };

  yield* inSlices(slots.length, LIGHT_SLICE / 8, (from, to) => {
    for (let at = from; at < to; at++) places[at] = placeOf(slots[at]!);
  });
  return texts;
}
