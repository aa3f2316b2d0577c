import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { NO_COST, rankOfCost } from './costs.js';
import type { Postings } from './postings.js';
import { borrowZeros, giveBack } from './scratch.js';
import type { Search } from './search.js';

/** What word indexes knew at one moment. */
export interface IndexedWords {
  readonly postings: readonly Postings[];
  /** The rows that had been written since their postings were made. A row may come twice. */
  readonly staleSlots: Int32Array;
}

export interface Found {
  /** Ascending. */
  readonly slots: Int32Array;
  readonly ranks: Float64Array;
}

interface Rows {
  has(slot: number): boolean;
}

/** Those of `rows` that the postings show to match, less the stale ones. */
export function* lookUpRanks(search: Search, { postings, staleSlots }: IndexedWords, rows: Rows): Steps<Found> {
  const slotCount = Math.max(...postings.map((each) => each.slotCount));
  const wordCount = search.terms.length;
  let found: Found | undefined;
  for (const term of search.terms) {
    const costs = borrowZeros(slotCount);
    let hitCount = 0;
    for (const each of postings) hitCount += yield* each.addCosts(term, costs);
    if (!found) {
      for (const slot of staleSlots) if (slot < slotCount) costs[slot] = NO_COST;
      const slots = yield* listHits(costs, Math.min(hitCount, slotCount), rows);
      found = { slots, ranks: new Float64Array(slots.length) };
    }
    found = yield* keepHits(found, costs, wordCount);
    giveBack(costs);
    if (found.slots.length === 0) break;
  }
  return found!;
}

function* listHits(costs: Int32Array, mostHits: number, rows: Rows): Steps<Int32Array> {
  const slots = new Int32Array(mostHits);
  let count = 0;
  yield* inSlices(mostHits === 0 ? 0 : costs.length, LIGHT_SLICE, (from, to) => {
    count = listHitsIn(costs, from, to, rows, slots, count);
  });
  return slots.subarray(0, count);
}

function listHitsIn(costs: Int32Array, from: number, to: number, rows: Rows, slots: Int32Array, start: number): number {
  let count = start;
  for (let slot = from; slot < to; slot++) if (costs[slot] !== 0 && rows.has(slot)) slots[count++] = slot;
  return count;
}

function* keepHits({ slots, ranks }: Found, costs: Int32Array, wordCount: number): Steps<Found> {
  let kept = 0;
  yield* inSlices(slots.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) {
      const cost = costs[slots[at]!]!;
      if (cost === NO_COST) continue;
      ranks[kept] = ranks[at]! + rankOfCost(cost, wordCount);
      slots[kept++] = slots[at]!;
    }
  });
  return { slots: slots.subarray(0, kept), ranks: ranks.subarray(0, kept) };
}
