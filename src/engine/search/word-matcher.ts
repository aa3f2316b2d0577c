import { costOfFit } from './costs.js';

export const NO_FIT = -1;

/** Compares one word of a search with words of texts. */
export class WordMatcher {
  /** After `fit`: all words that start with so many units of that one fit equally. Infinity if its end mattered. */
  decidingUnits = Infinity;
  readonly #wanted: Int32Array;
  readonly #mostTypos: number;
  readonly #takesPrefix: boolean;
  readonly #rows: readonly [Int32Array, Int32Array, Int32Array];

  constructor(word: string, { typos, wholeWords }: { typos: boolean; wholeWords: boolean }) {
    this.#wanted = Int32Array.from(word, (character) => character.codePointAt(0)!);
    const { length } = this.#wanted;
    this.#mostTypos = !typos || length < 4 || /\p{N}/u.test(word) ? 0 : length < 8 ? 1 : 2;
    this.#takesPrefix = !wholeWords;
    this.#rows = [new Int32Array(length + 2), new Int32Array(length + 2), new Int32Array(length + 2)];
  }

  /**
   * The cost of the fit of the word from `from` up to `to` in `text`, or `NO_FIT`.
   *
   * It fills in the table of edit distances, a row for each character read: `row[n]` is the number of
   * typos between those characters and the first n wanted. Only a band around the diagonal can be low
   * enough, and once a whole row is too high, so are all later ones.
   */
  fit(text: string, from: number, to: number): number {
    const wanted = this.#wanted;
    const most = this.#mostTypos;
    const tooMany = most + 1;
    let older = this.#rows[0];
    let last = this.#rows[1];
    let row = this.#rows[2];
    for (let n = 0; n <= tooMany; n++) last[n] = n;
    let asWhole = tooMany;
    let asPrefix = tooMany;
    let previous = -1;
    this.decidingUnits = Infinity;

    for (let at = from, read = 1; at < to; read++) {
      const character = text.codePointAt(at)!;
      at += character > 0xffff ? 2 : 1;
      const first = Math.max(1, read - most);
      const end = Math.min(wanted.length, read + most);
      let fewest = (row[first - 1] = first === 1 ? read : tooMany);
      for (let n = first; n <= end; n++) {
        let typos = Math.min(last[n - 1]! + Number(wanted[n - 1] !== character), last[n]! + 1, row[n - 1]! + 1);
        if (n > 1 && wanted[n - 1] === previous && wanted[n - 2] === character)
          typos = Math.min(typos, older[n - 2]! + 1);
        row[n] = typos;
        if (typos < fewest) fewest = typos;
      }
      row[end + 1] = tooMany;
      asWhole = end === wanted.length ? row[end]! : tooMany;
      if (asWhole < asPrefix) asPrefix = asWhole;
      if (fewest > most) {
        this.decidingUnits = at - from;
        break;
      }
      const spare = older;
      older = last;
      last = row;
      row = spare;
      previous = character;
    }

    if (this.#takesPrefix && asPrefix < Math.min(asWhole, tooMany)) return costOfFit(asPrefix, true);
    return asWhole <= most ? costOfFit(asWhole, false) : NO_FIT;
  }
}
