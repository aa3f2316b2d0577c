import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { costOfPlace, lowerCost } from './costs.js';
import { borrowZeros, giveBack } from './scratch.js';
import type { Term } from './search.js';
import type { Vocabulary } from './vocabulary.js';
import { WordMatcher } from './word-matcher.js';

/** Where each word stands. A word's part of the lists is from its start up to the next word's, and ascends. */
export interface WordUses {
  readonly starts: Int32Array;
  readonly texts: Int32Array;
  readonly places: Int32Array;
}

/** The distinct texts, by number, with the rows that have each. */
export interface TextUses {
  readonly costs: Int32Array;
  readonly starts: Int32Array;
  readonly slots: Int32Array;
}

/** Leads from words to the distinct texts that have them, and from those to rows. It never changes. */
export class Postings {
  readonly slotCount: number;
  readonly #vocabulary: Vocabulary;
  readonly #words: WordUses;
  readonly #texts: TextUses;

  constructor(vocabulary: Vocabulary, words: WordUses, texts: TextUses, slotCount: number) {
    this.#vocabulary = vocabulary;
    this.#words = words;
    this.#texts = texts;
    this.slotCount = slotCount;
  }

  get bytes(): number {
    const arrays = [...Object.values(this.#words), ...Object.values(this.#texts)] as Int32Array[];
    return arrays.reduce((bytes, array) => bytes + array.buffer.byteLength, this.#vocabulary.bytes);
  }

  /** Lowers each slot's cost to that of its best match of the term. Returns the number of cells that match. */
  *addCosts(term: Term, costBySlot: Int32Array): Steps<number> {
    const costByText = borrowZeros(this.#texts.costs.length);
    yield* term instanceof WordMatcher ? this.#findWord(term, costByText) : this.#findRun(term, costByText);
    let cellCount = 0;
    yield* inSlices(costByText.length, LIGHT_SLICE, (from, to) => {
      cellCount += spreadToRows(this.#texts, costByText, from, to, costBySlot);
    });
    giveBack(costByText);
    return cellCount;
  }

  *#findWord(matcher: WordMatcher, costByText: Int32Array): Steps {
    const { starts } = this.#words;
    let work = 0;
    for (const { from, to, fit } of yield* this.#vocabulary.fitting(matcher)) {
      for (let use = starts[from]!; use < starts[to]!; use += LIGHT_SLICE) {
        const end = Math.min(starts[to]!, use + LIGHT_SLICE);
        addUses(this.#words, use, end, fit, costByText);
        if ((work += end - use) < LIGHT_SLICE) continue;
        work = 0;
        yield;
      }
    }
  }

  /** For each use of the first character, a cursor for each other one moves up to where that must stand. */
  *#findRun(run: readonly string[], costByText: Int32Array): Steps {
    const { starts, texts, places } = this.#words;
    const words = run.map((character) => this.#vocabulary.find(character));
    if (words.includes(-1)) return;
    const cursors = words.map((word) => starts[word]!);
    const standsAt = (at: number, text: number, place: number): boolean => {
      const end = starts[words[at]! + 1]!;
      let use = cursors[at]!;
      while (use < end && (texts[use]! - text || places[use]! - place) < 0) use++;
      cursors[at] = use;
      return use < end && texts[use] === text && places[use] === place;
    };
    const first = cursors[0]!;
    yield* inSlices(starts[words[0]! + 1]! - first, Math.ceil(LIGHT_SLICE / run.length), (from, to) => {
      for (let use = first + from; use < first + to; use++) {
        let length = 1;
        while (length < run.length && standsAt(length, texts[use]!, places[use]! + length)) length++;
        if (length === run.length) lowerCost(costByText, texts[use]!, costOfPlace(places[use]!));
      }
    });
  }
}

function addUses({ texts, places }: WordUses, from: number, to: number, fit: number, costByText: Int32Array): void {
  for (let use = from; use < to; use++) lowerCost(costByText, texts[use]!, fit + costOfPlace(places[use]!));
}

function spreadToRows(
  { costs, starts, slots }: TextUses,
  costByText: Int32Array,
  from: number,
  to: number,
  costBySlot: Int32Array,
): number {
  let cellCount = 0;
  for (let text = from; text < to; text++) {
    if (costByText[text] === 0) continue;
    const cost = costByText[text]! + costs[text]!;
    const end = starts[text + 1]!;
    for (let use = starts[text]!; use < end; use++) lowerCost(costBySlot, slots[use]!, cost);
    cellCount += end - starts[text]!;
  }
  return cellCount;
}
