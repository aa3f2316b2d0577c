import { type RowcastError, badInput, limitExceeded, quote } from '../engine/errors.js';
import type { ColumnInfo } from '../engine/table.js';
import type { Columns } from '../engine/values/json.js';
import type { ReadOptions, Spelling } from './read-options.js';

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
  /** What the `line` of a row or a cell counts. A reader of a format without lines sets it to rows. */
  unit: 'line' | 'row';
  /** Whether the options also serve other files, so that some may not apply to this one. */
  readonly sharesOptions: boolean;
}

/** What one read may take. */
export interface ReadBudget {
  readonly charge: ReadJob['charge'];
  /** What a compressed file may unpack to. */
  readonly maxUnpackedBytes: number;
  /** A file that declares more rows than would fit in this is refused unread. */
  readonly maxMemoryBytes: number;
  readonly signal?: AbortSignal;
}

export function newJob(options: ReadOptions, charge: ReadJob['charge'], sharesOptions: boolean = false): ReadJob {
  return { options, charge, notes: new Notes(), unit: 'line', sharesOptions };
}

/** A file's rows, as each format's reader gives them. */
export interface ParsedRows {
  readonly rows: Columns[];
  /** The line on which each row starts. Left out if the rows simply count from 1. */
  readonly lines?: ArrayLike<number>;
  /** The columns that the file declares, even if no row has them. */
  readonly names: readonly string[];
  /** The same with their types, if the reader decided those itself, as that of CSV does. */
  readonly columns?: readonly ColumnInfo[];
  /** Columns for which a note already says why they hold text. */
  readonly explained?: ReadonlySet<string>;
}

/** A cell that a message points to. */
export interface Sighting {
  readonly text: string;
  readonly line: number;
  readonly unit: ReadJob['unit'];
}

/** What a read assumed, in sentences. A file of many columns cannot make the list long. */
export class Notes {
  /** What any later refusal should add, since it may well be the cure. */
  advice: string | undefined;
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

export function lineOfRow({ lines }: Pick<ParsedRows, 'lines'>, at: number): number {
  return lines?.[at] ?? at + 1;
}

export function sighted({ text, line, unit }: Sighting): string {
  return `${quote(text)} ${unit === 'line' ? 'on' : 'in'} ${unit} ${line}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function listed(names: readonly string[]): string {
  const more = names.length > MOST_LISTED_NAMES ? ` and ${names.length - MOST_LISTED_NAMES} more` : '';
  return names.slice(0, MOST_LISTED_NAMES).map(quote).join(', ') + more;
}

/** For a user who named a column that is not there. */
export function noSuchColumn(name: string, columns: readonly ColumnInfo[], spell: Spelling): string {
  const lack = `The file has no column ${quote(name)}.`;
  const parent = columns.find(
    (column) => ['JSON', 'MIXED'].includes(column.type) && name.startsWith(`${column.name}.`),
  );
  if (parent) return `${lack} To make columns of the fields inside ${quote(parent.name)}, give ${spell('flatten')}.`;
  return `${lack} It has ${listed(columns.map((column) => column.name)) || 'none'}.`;
}

/** An option that does nothing for this file must not pass in silence, unless it is there for another. */
export function refuseUnused(name: 'sheet' | 'rowsAt' | 'skipLines', reason: string, job: ReadJob): void {
  const value = job.options[name];
  const isGiven = typeof value === 'object' ? value.length > 0 : value !== undefined;
  if (isGiven && !job.sharesOptions)
    throw badInput(`${job.options.spell(name, typeof value === 'string' ? value : 'LINES')} does not apply. ${reason}`);
}

export function unpacksTooLarge({ maxUnpackedBytes }: Pick<ReadBudget, 'maxUnpackedBytes'>): RowcastError {
  return limitExceeded(
    'maxImportBytes',
    `Unpacked, the file is larger than ${maxUnpackedBytes} bytes. Send it in parts.`,
  );
}

export function tooLittleMemory(): RowcastError {
  return limitExceeded(
    'maxMemoryBytes',
    'The rows of this file do not fit in memory, and none were imported. Split the file.',
  );
}
