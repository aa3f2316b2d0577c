import { quote } from '../engine/errors.js';
import type { Columns } from '../engine/values/json.js';
import type { ReadOptions } from './read-options.js';

/** One row is parsed in one go, so its size bounds how long others wait. */
export const MAX_ROW_BYTES = 16 * 2 ** 20;
const MOST_NOTES = 50;
const MOST_LISTED_NAMES = 20;

/** What the stages of one read share. */
export interface ReadJob {
  readonly options: ReadOptions;
  readonly notes: Notes;
  /** Told of memory as it is taken. It ends the read by throwing. */
  readonly charge: (bytes: number) => void;
}

/** A file's rows, as each format's reader gives them. */
export interface ParsedRows {
  readonly rows: Columns[];
  /** The line on which each row starts. */
  readonly lines: readonly number[];
  /** The columns that the file declares, even if no row has them. */
  readonly names: readonly string[];
}

/** A cell that a message points to. */
export interface Sighting {
  readonly line: number;
  readonly text: string;
}

/** What a read assumed, in sentences. A file of many columns cannot make the list long. */
export class Notes {
  readonly #texts: string[] = [];
  #leftOut = 0;

  add(text: string): void {
    if (this.#texts.length < MOST_NOTES) this.#texts.push(text);
    else this.#leftOut++;
  }

  list(): string[] {
    return this.#leftOut === 0 ? [...this.#texts] : [...this.#texts, `${this.#leftOut} more notes are left out.`];
  }
}

export function sighted({ line, text }: Sighting): string {
  return `${quote(text)} on line ${line}`;
}

/** For a user who named a column that is not there. */
export function noSuchColumn(name: string, names: readonly string[]): string {
  const listed = names.slice(0, MOST_LISTED_NAMES).map(quote).join(', ');
  const more = names.length > MOST_LISTED_NAMES ? ` and ${names.length - MOST_LISTED_NAMES} more` : '';
  return `The file has no column ${quote(name)}. ${names.length > 0 ? `It has ${listed}${more}` : 'It has none'}.`;
}
