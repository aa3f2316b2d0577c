import { CR, LF } from '../text/lines.js';
import { needsQuotes } from './csv-conventions.js';
import type { CsvScanner, CsvSource } from './csv-scanner.js';

/**
 * Finds the columns that an export marks as text: the name and every cell are in quotes that they do
 * not all need, and some other name is not. Programs that quote everything, or all text, do not do that.
 */
export class QuotedColumns {
  /** For each column that is all in quotes so far, whether any of them were needless. */
  readonly #candidates = new Map<number, boolean>();

  constructor(header: CsvScanner, { bytes, delimiter }: CsvSource) {
    if (delimiter !== ',' || bytes[header.nextOffset - 2] !== CR || bytes[header.nextOffset - 1] !== LF) return;
    let hasPlainName = false;
    for (let at = 0; at < header.width; at++) {
      if (header.isQuoted(at)) this.#candidates.set(at, !needsQuotes(header.text(at)));
      else hasPlainName ||= header.text(at) !== '';
    }
    if (!hasPlainName) this.#candidates.clear();
  }

  add(record: CsvScanner): void {
    if (this.#candidates.size === 0) return;
    for (let at = 0; at < record.width; at++) {
      const isNeedless = this.#candidates.get(at);
      if (isNeedless === undefined || record.starts[at] === record.ends[at]) continue;
      if (!record.isQuoted(at)) this.#candidates.delete(at);
      else if (!isNeedless) this.#candidates.set(at, !needsQuotes(record.text(at)));
    }
  }

  has(column: number): boolean {
    return this.#candidates.get(column) === true;
  }
}
