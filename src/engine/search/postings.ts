import { LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { CostTable } from './cost-table.js';
import { costOfPlace } from './costs.js';
import type { Term } from './search.js';
import type { FittingWords, Vocabulary } from './vocabulary.js';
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

export interface Extent {
  readonly slotCount: number;
  readonly wordsPerRow: number;
}

/** One term, as far as it is known before any use of a word is followed. */
export interface Lookup {
  /** The uses that `addCosts` will follow. */
  readonly useCount: number;
  /** Lowers each slot's cost to that of its best match. Returns the number of cells that match. */
  addCosts(costBySlot: CostTable): Steps<number>;
}

/** Leads from words to the distinct texts that have them, and from those to rows. It never changes. */
export class Postings implements Extent {
  readonly slotCount: number;
  readonly wordsPerRow: number;
  readonly #vocabulary: Vocabulary;
  readonly #words: WordUses;
  readonly #texts: TextUses;

  constructor(vocabulary: Vocabulary, words: WordUses, texts: TextUses, { slotCount, wordsPerRow }: Extent) {
    this.#vocabulary = vocabulary;
    this.#words = words;
    this.#texts = texts;
    this.slotCount = slotCount;
    this.wordsPerRow = wordsPerRow;
  }

  get bytes(): number {
    const arrays = [...Object.values(this.#words), ...Object.values(this.#texts)] as Int32Array[];
    return arrays.reduce((bytes, array) => bytes + array.buffer.byteLength, this.#vocabulary.bytes);
  }

  *lookUp(term: Term): Steps<Lookup> {
    const { starts } = this.#words;
    if (term instanceof WordMatcher) {
      const fitting = yield* this.#vocabulary.fitting(term);
      const useCount = fitting.reduce((count, { from, to }) => count + starts[to]! - starts[from]!, 0);
      return { useCount, addCosts: (table) => this.#addCosts(table, (byText) => this.#findWords(fitting, byText)) };
    }
    const words = term.map((character) => this.#vocabulary.find(character));
    const run = words.includes(-1) ? [] : words;
    const useCount = run.reduce((count, word) => count + starts[word + 1]! - starts[word]!, 0);
    return { useCount, addCosts: (table) => this.#addCosts(table, (byText) => this.#findRun(run, byText)) };
  }

  /** Texts come first, so that a row is visited once however often its text has the term. */
  *#addCosts(costBySlot: CostTable, findTexts: (costByText: CostTable) => Steps): Steps<number> {
    const textCount = this.#texts.costs.length;
    const costByText = CostTable.borrow(textCount);
    yield* findTexts(costByText);
    const found = new Int32Array(Math.min(textCount, LIGHT_SLICE));
    let cellCount = 0;
    let pausedAt = 0;
    for (let from = 0; from < textCount; from += found.length) {
      const count = costByText.list(from, from + found.length, found);
      for (let at = 0; at < count; at++) {
        cellCount += spreadToRows(this.#texts, found[at]!, costByText, costBySlot);
        if (cellCount - pausedAt < LIGHT_SLICE) continue;
        pausedAt = cellCount;
        yield;
      }
    }
    costByText.giveBack();
    return cellCount;
  }

  *#findWords(fitting: readonly FittingWords[], costByText: CostTable): Steps {
    const { starts } = this.#words;
    let work = 0;
    for (const { from, to, fit } of fitting) {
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
  *#findRun(words: readonly number[], costByText: CostTable): Steps {
    if (words.length === 0) return;
    const { starts, texts, places } = this.#words;
    const cursors = words.map((word) => starts[word]!);
    const standsAt = (at: number, text: number, place: number): boolean => {
      const end = starts[words[at]! + 1]!;
      let use = cursors[at]!;
      while (use < end && (texts[use]! - text || places[use]! - place) < 0) use++;
      cursors[at] = use;
      return use < end && texts[use] === text && places[use] === place;
    };
    const first = cursors[0]!;
    yield* inSlices(starts[words[0]! + 1]! - first, Math.ceil(LIGHT_SLICE / words.length), (from, to) => {
      for (let use = first + from; use < first + to; use++) {
        let length = 1;
        while (length < words.length && standsAt(length, texts[use]!, places[use]! + length)) length++;
        if (length === words.length) costByText.lower(texts[use]!, costOfPlace(places[use]!));
      }
    });
  }
}

function addUses({ texts, places }: WordUses, from: number, to: number, fit: number, costByText: CostTable): void {
  for (let use = from; use < to; use++) costByText.lower(texts[use]!, fit + costOfPlace(places[use]!));
}

/** Returns the number of rows that have the text. */
function spreadToRows(
  { costs, starts, slots }: TextUses,
  text: number,
  costByText: CostTable,
  costBySlot: CostTable,
): number {
  const cost = costByText.costs[text]! + costs[text]!;
  const end = starts[text + 1]!;
  for (let use = starts[text]!; use < end; use++) costBySlot.lower(slots[use]!, cost);
  return end - starts[text]!;
}
