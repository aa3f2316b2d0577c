import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { CostTable } from './cost-table.js';
import { rankOfCost } from './costs.js';
import type { Lookup, Postings } from './postings.js';
import type { Search, Term } from './search.js';

/** Reading a word of a row costs about as much as following this many of its uses in the postings. */
const USES_PER_WORD_READ = 8;

/** What word indexes knew at one moment. */
export interface IndexedWords {
  readonly postings: readonly Postings[];
  /** The rows that had been written since their postings were made. A row may come twice. */
  readonly staleSlots: Int32Array;
}

export interface Found {
  /** Ascending. */
  readonly slots: Int32Array;
  /** Undefined where the rows match only some terms, and are so few that reading them is the quicker way on. */
  readonly ranks: Float64Array | undefined;
}

/** The rows that the postings show to match, less the stale ones. It begins with the rarest term. */
export function* lookUpRanks(search: Search, { postings, staleSlots }: IndexedWords): Steps<Found> {
  const slotCount = Math.max(...postings.map((each) => each.slotCount));
  const usesPerRow = USES_PER_WORD_READ * postings.reduce((words, each) => words + each.wordsPerRow, 1);
  let slots: Int32Array | undefined;
  let ranks: Float64Array | undefined;
  for (const lookups of yield* rarestFirst(search.terms, postings)) {
    if (slots && slots.length * usesPerRow <= usesIn(lookups)) return { slots, ranks: undefined };
    const table = CostTable.borrow(slotCount);
    let cellCount = 0;
    for (const lookup of lookups) cellCount += yield* lookup.addCosts(table);
    if (!slots) for (const slot of staleSlots) table.remove(slot);
    slots ??= yield* listSlots(table, slotCount, Math.min(cellCount, slotCount));
    ranks ??= new Float64Array(slots.length);
    slots = yield* addRanks(table, search.terms.length, slots, ranks);
    table.giveBack();
  }
  return { slots: slots!, ranks };
}

function* rarestFirst(terms: readonly Term[], postings: readonly Postings[]): Steps<Lookup[][]> {
  const byTerm: Lookup[][] = [];
  for (const term of terms) {
    const lookups: Lookup[] = [];
    for (const each of postings) lookups.push(yield* each.lookUp(term));
    byTerm.push(lookups);
    if (terms.length > 2) yield;
  }
  return byTerm.toSorted((a, b) => usesIn(a) - usesIn(b));
}

function usesIn(lookups: readonly Lookup[]): number {
  return lookups.reduce((count, { useCount }) => count + useCount, 0);
}

function* listSlots(table: CostTable, slotCount: number, mostListed: number): Steps<Int32Array> {
  const slots = new Int32Array(mostListed);
  let count = 0;
  yield* inSlices(slotCount, 4 * LIGHT_SLICE, (from, to) => {
    count += table.list(from, to, slots.subarray(count));
  });
  return slots.subarray(0, count);
}

/** Keeps the slots that have a cost, and moves their ranks along with them. */
function* addRanks(table: CostTable, wordCount: number, slots: Int32Array, ranks: Float64Array): Steps<Int32Array> {
  let kept = 0;
  yield* inSlices(slots.length, LIGHT_SLICE, (from, to) => {
    for (let at = from; at < to; at++) {
      const slot = slots[at]!;
      if (!table.has(slot)) continue;
      ranks[kept] = ranks[at]! + rankOfCost(table.costs[slot]!, wordCount);
      slots[kept++] = slot;
    }
  });
  return slots.subarray(0, kept);
}
