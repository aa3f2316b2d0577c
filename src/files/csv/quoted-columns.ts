import { CR, LF } from '../text/lines.js';
import { needsQuotes } from './csv-conventions.js';
import type { CsvScanner, CsvSource } from './csv-scanner.js';

interface Quoting {
  readonly hasQuotedName: boolean;
  hasBareCells: boolean;
  /** Around its name or a cell. */
  hasNeedlessQuotes: boolean;
}

/**
 * Reads what an export says with its quotes. It marks a column as text by putting the name and every
 * cell in quotes that they do not all need, while some other name has none. Programs that quote
 * everything, or all text, do not do that.
 */
export class QuotedColumns {
  /** Empty unless the file could be an export. */
  #columns: Quoting[] = [];
  #plainNames = 0;
  #areAllMarked: boolean | undefined;

  constructor(header: CsvScanner, { bytes, delimiter }: CsvSource) {
    if (delimiter !== ',' || bytes[header.nextOffset - 2] !== CR || bytes[header.nextOffset - 1] !== LF) return;
    for (let at = 0; at < header.width; at++) {
      const [name, hasQuotedName] = [header.text(at), header.isQuoted(at)];
      this.#columns.push({
        hasQuotedName,
        hasBareCells: false,
        hasNeedlessQuotes: hasQuotedName && !needsQuotes(name),
      });
      if (!hasQuotedName && name !== '') this.#plainNames++;
    }
    if (this.#plainNames === 0) this.#columns = [];
  }

  /** Returns the positions of the cells that are `""`, if there are any. */
  add(record: CsvScanner): number[] | undefined {
    let empty: number[] | undefined;
    for (let at = 0; at < this.#columns.length && at < record.length; at++) {
      const column = this.#columns[at]!;
      const isEmpty = record.starts[at] === record.ends[at];
      if (!record.isQuoted(at)) column.hasBareCells ||= !isEmpty;
      else if (isEmpty) (empty ??= []).push(at);
      else column.hasNeedlessQuotes ||= !needsQuotes(record.text(at));
    }
    return empty;
  }

  /** Only once all records are added. */
  has(at: number): boolean {
    const column = this.#columns[at];
    if (!column || column.hasBareCells) return false;
    if (column.hasQuotedName) return column.hasNeedlessQuotes;
    // Where every column is marked, one name goes without quotes.
    this.#areAllMarked ??=
      this.#plainNames === 1 &&
      this.#columns.some(({ hasNeedlessQuotes }) => hasNeedlessQuotes) &&
      this.#columns.every(({ hasBareCells }) => !hasBareCells);
    return this.#areAllMarked;
  }

  /** Whether `""` is empty text. It is no value in a file that puts quotes around other cells for no reason. */
  get meansEmptyText(): boolean {
    return this.#columns.every(({ hasNeedlessQuotes }, at) => !hasNeedlessQuotes || this.has(at));
  }
}
