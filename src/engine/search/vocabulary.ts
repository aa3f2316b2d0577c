import { rankTexts } from '../order/rank-texts.js';
import { HEAVY_SLICE, LIGHT_SLICE, type Steps, inSlices } from '../steps.js';
import { compareText } from '../values/text.js';
import { NO_FIT, type WordMatcher } from './word-matcher.js';

const MOST_SHARED_UNITS = 255;

/** Some words that follow each other in a vocabulary, and fit a search's word equally. */
export interface FittingWords {
  readonly from: number;
  readonly to: number;
  readonly fit: number;
}

/** Distinct words in order. Those with the same start stand together, so a search takes or skips them together. */
export class Vocabulary {
  readonly size: number;
  /** All words in one string, which keeps none of the texts that they were cut from alive. */
  readonly #text: string;
  readonly #starts: Int32Array;
  /** How many units each word has in common with the start of the one before. */
  readonly #shared: Uint8Array;

  /** Also gives the number of each of `words` in the vocabulary. */
  static *of(words: readonly string[]): Steps<{ vocabulary: Vocabulary; numbers: Int32Array }> {
    const numbers = yield* rankTexts(words);
    const order = new Int32Array(words.length);
    yield* inSlices(words.length, LIGHT_SLICE, (from, to) => {
      for (let at = from; at < to; at++) order[numbers[at]!] = at;
    });
    const starts = new Int32Array(words.length + 1);
    const shared = new Uint8Array(words.length + 1);
    const pieces: string[] = [];
    yield* inSlices(words.length, HEAVY_SLICE, (from, to) => {
      for (let at = from; at < to; at++) {
        starts[at + 1] = starts[at]! + words[order[at]!]!.length;
        if (at > 0) shared[at] = sharedUnits(words[order[at - 1]!]!, words[order[at]!]!);
      }
      pieces.push(Array.from(order.subarray(from, to), (id) => words[id]).join(''));
    });
    return { vocabulary: new Vocabulary(pieces.join(''), starts, shared), numbers };
  }

  private constructor(text: string, starts: Int32Array, shared: Uint8Array) {
    this.size = starts.length - 1;
    this.#text = text;
    this.#starts = starts;
    this.#shared = shared;
  }

  get bytes(): number {
    return 2 * this.#text.length + this.#starts.byteLength + this.#shared.byteLength;
  }

  /** The word's number, or -1. */
  find(word: string): number {
    let low = 0;
    for (let high = this.size; low < high;) {
      const middle = (low + high) >>> 1;
      const order = compareText(this.#text.slice(this.#starts[middle], this.#starts[middle + 1]), word);
      if (order === 0) return middle;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    return -1;
  }

  *fitting(matcher: WordMatcher): Steps<FittingWords[]> {
    const found: FittingWords[] = [];
    for (let next = 0; next < this.size;) {
      if (next > 0) yield;
      next = this.#addFitting(matcher, next, found);
    }
    return found;
  }

  /** Returns how far it got. */
  #addFitting(matcher: WordMatcher, start: number, found: FittingWords[]): number {
    const shared = this.#shared;
    let from = start;
    for (let tries = 0; tries < 4 * HEAVY_SLICE && from < this.size; tries++) {
      const fit = matcher.fit(this.#text, this.#starts[from]!, this.#starts[from + 1]!);
      const deciding = Math.min(matcher.decidingUnits, MOST_SHARED_UNITS + 1);
      let to = from + 1;
      while (shared[to]! >= deciding) to++;
      if (fit !== NO_FIT) found.push({ from, to, fit });
      from = to;
    }
    return from;
  }
}

function sharedUnits(a: string, b: string): number {
  const most = Math.min(a.length, b.length, MOST_SHARED_UNITS);
  let count = 0;
  while (count < most && a.charCodeAt(count) === b.charCodeAt(count)) count++;
  return count;
}
