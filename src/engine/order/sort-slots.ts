import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { STRING } from '../values/cell.js';
import { radixSort } from './radix-sort.js';
import { rankTexts } from './rank-texts.js';
import { type BoundKey, sortText } from './sort-key.js';

const MOST_REMEMBERED_TEXTS = 65_536;

/**
 * Sorts slots, given in insertion order, as `rowComparator` would: one stable radix sort a key, the
 * last key first. Rows that are written at a pause end up anywhere; the others are in order.
 */
export function* sortSlots(slots: Int32Array, keys: readonly BoundKey[]): Steps {
  const values = new Float64Array(keys.length > 0 ? slots.length : 0);
  for (const key of keys.toReversed()) {
    yield* (key.compare === 'NUMBER' ? readNumbers : readTextRanks)(slots, key, values);
    yield* radixSort(slots, values);
  }
}

function readNumbers(slots: Int32Array, { column, ascending }: BoundKey, values: Float64Array): Steps {
  const sign = ascending ? 1 : -1;
  return inSlices(slots.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) values[at] = sign * column.number(slots[at]!);
  });
}

function* readTextRanks(slots: Int32Array, key: BoundKey, values: Float64Array): Steps {
  const texts = yield* collectTexts(slots, key, values);
  const ranks = yield* rankTexts(texts);
  const sign = key.ascending ? 1 : -1;
  yield* inSlices(slots.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) if (values[at]! >= 0) values[at] = sign * ranks[values[at]! | 0]!;
  });
}

/** Lists the rows' texts, with few repeats, and writes each row's place in that list, or NaN. */
function* collectTexts(slots: Int32Array, { column, compare }: BoundKey, places: Float64Array): Steps<string[]> {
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
    if (text === undefined) return NaN;
    const place = placeByText.get(text) ?? add(text);
    if (placeByText.size < MOST_REMEMBERED_TEXTS) placeByText.set(text, place);
    return place;
  };

  yield* inSlices(slots.length, LIGHT_SLICE / 8, (from, to) => {
    for (let at = from; at < to; at++) places[at] = placeOf(slots[at]!);
  });
  return texts;
}
