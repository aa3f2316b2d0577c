import { type Cell, cellText, lengthOfText } from '../values/cell.js';
import { NO_COST, costOfPlace, costOfText, rankOfCost } from './costs.js';
import type { CheckedMatch } from './match.js';
import { NO_FIT, WordMatcher } from './word-matcher.js';
import { MOST_SEARCHED_CHARACTERS, wordsOf } from './words.js';

/** Work is counted in characters that are compared with one word, and a cell costs this many besides. */
const WORK_PER_CELL = 16;

/** A word of the search, or the characters that must stand in a row. */
export type Term = WordMatcher | readonly string[];

/** Ranks a row by its cells, given one at a time. */
export class Search {
  readonly terms: readonly Term[];
  /** Each word of a number's text starts with a digit, so most searches can skip numbers. */
  readonly readsNumbers: boolean;
  readonly #workPerCharacter: number;

  constructor(match: CheckedMatch) {
    this.terms = match.phrases.map(({ words, isUnspaced }) => (isUnspaced ? words : new WordMatcher(words[0]!, match)));
    this.readsNumbers = match.phrases.some(({ words }) => /^\d/.test(words[0]!));
    this.#workPerCharacter = match.phrases.reduce((count, { words }) => count + words.length, 1);
  }

  reads(cell: Cell | undefined): cell is Cell {
    return typeof cell === 'number' ? this.readsNumbers : cell !== undefined && cell !== null;
  }

  /** What `addCell` costs. */
  workFor(cell: Cell | undefined): number {
    if (!this.reads(cell)) return 1;
    return WORK_PER_CELL + Math.min(lengthOfText(cell), MOST_SEARCHED_CHARACTERS) * this.#workPerCharacter;
  }

  /** Lowers each term's cost to that of its best match in the cell. */
  addCell(costs: Int32Array, cell: Cell | undefined, column: number): void {
    if (!this.reads(cell)) return;
    const words = wordsOf(cell);
    const { length } = cellText(cell);
    for (let at = 0; at < this.terms.length; at++) {
      const term = this.terms[at]!;
      const cost = term instanceof WordMatcher ? costOfWord(term, words) : costOfRun(term, words);
      if (cost !== NO_COST) costs[at] = lowerOf(costs[at]!, cost + costOfText(column, length));
    }
  }

  /** Lower is better. NaN unless every term has matched. */
  rankOf(costs: Int32Array): number {
    let rank = 0;
    for (let at = 0; at < costs.length; at++) {
      if (costs[at] === NO_COST) return NaN;
      rank += rankOfCost(costs[at]!, costs.length);
    }
    return rank;
  }
}

function lowerOf(known: number, cost: number): number {
  return known === NO_COST || cost < known ? cost : known;
}

function costOfWord(matcher: WordMatcher, words: readonly string[]): number {
  let best = NO_COST;
  for (let place = 0; place < words.length; place++) {
    const fit = matcher.fit(words[place]!, 0, words[place]!.length);
    if (fit !== NO_FIT) best = lowerOf(best, fit + costOfPlace(place));
  }
  return best;
}

/** Knuth, Morris and Pratt's search, which reads each word once however much the run repeats itself. */
function costOfRun(run: readonly string[], words: readonly string[]): number {
  const start = words.indexOf(run[0]!);
  if (start < 0) return NO_COST;
  // By the length matched so far: the longest shorter match that ends at the same place.
  const fallbacks = [0, 0];
  const extend = (matched: number, word: string): number => {
    let length = matched;
    while (length > 0 && run[length] !== word) length = fallbacks[length]!;
    return run[length] === word ? length + 1 : 0;
  };
  for (let at = 1; at < run.length; at++) fallbacks.push(extend(fallbacks[at]!, run[at]!));
  for (let place = start, length = 0; place < words.length; place++) {
    length = extend(length, words[place]!);
    if (length === run.length) return costOfPlace(place + 1 - length);
  }
  return NO_COST;
}
