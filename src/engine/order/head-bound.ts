import { ColumnTest } from '../filter/column-test.js';
import type { RowList, RowTest } from '../filter/row-test.js';
import { sortsBefore } from './compare-rows.js';
import type { Comparator } from './ranked-list.js';
import type { BoundKey } from './sort-key.js';

/** With a sample for every two heads' worth of rows, the third best has too few rows before it once in some hundred tries. */
const HEADS_PER_SAMPLE = 2;
const SAMPLE_RANK = 3;

/** Holds for the rows that sort before or beside `slot` by one key. Undefined if that row has no value there. */
export function testUpTo(key: BoundKey, slot: number): RowTest | undefined {
  const bound = key.compare === 'NUMBER' ? key.column.number(slot) : key.column.text(slot);
  if (bound === undefined || Number.isNaN(bound)) return undefined;
  return new ColumnTest(key.column, sortsBefore(key, bound, true));
}

/** A row that very likely sorts after the first `headRows`, but not far after. Undefined if there are few rows. */
export function guessRowPastHead(
  rows: RowList & { readonly count: number },
  slotCount: number,
  headRows: number,
  compare: Comparator,
): number | undefined {
  const sampleCount = Math.floor(rows.count / (headRows * HEADS_PER_SAMPLE));
  if (sampleCount < 2 * SAMPLE_RANK) return undefined;
  const stride = slotCount / sampleCount;
  // A range of this many slots has one of the rows, on average.
  const found = new Int32Array(Math.round(slotCount / rows.count));
  const best: number[] = [];
  for (let sample = 0; sample < sampleCount; sample++) {
    const from = Math.floor((sample + 0.5) * stride);
    const count = rows.listSlots(from, from + found.length, found);
    for (let at = 0; at < count; at++) {
      const slot = found[at]!;
      let place = best.length;
      while (place > 0 && compare(slot, best[place - 1]!) < 0) place--;
      if (place === SAMPLE_RANK) continue;
      best.splice(place, 0, slot);
      if (best.length > SAMPLE_RANK) best.pop();
    }
  }
  return best[SAMPLE_RANK - 1];
}
