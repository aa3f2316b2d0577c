import { badInput, quote } from '../../engine/errors.js';
import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import type { GridRecord } from '../cells/read-grid.js';
import { MAX_ROW_BYTES, type ReadJob } from '../read-job.js';
import { LineCounter } from '../text/lines.js';
import { keysInOrder } from './key-order.js';
import { parseRow } from './parse-row.js';
import { CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET, type Patch, scanObject } from './scan-object.js';

const COMMA = 0x2c;
const BYTES_PER_ROW = 64;
const BYTES_PER_ITEM = 32;
const BYTES_PER_NESTED = 64;
/** A key that no other row has costs its row a hidden class or a hash table. */
const BYTES_PER_NEW_KEY = 160;
const STEP_BYTES = LIGHT_SLICE / 4;

/** Reads a list of objects or of lists, or objects one after another, a row at a time. */
export class JsonRows {
  readonly rows: Columns[] = [];
  readonly lines: number[] = [];
  /** The first row's keys, in the file's order. */
  firstNames: string[] = [];
  /** In place of all those, if the rows are lists. */
  readonly records: GridRecord[] = [];
  /** The column of the long number that a note names. */
  readonly explained = new Set<string>();
  readonly #bytes: Buffer;
  readonly #job: ReadJob;
  readonly #maxRowBytes: number;
  readonly #counter: LineCounter;
  readonly #notedPatches = new Set<boolean>();
  #at = 0;
  #pausedAt = 0;

  constructor(bytes: Buffer, job: ReadJob, maxRowBytes: number = MAX_ROW_BYTES) {
    this.#maxRowBytes = maxRowBytes;
    this.#bytes = bytes;
    this.#job = job;
    this.#counter = new LineCounter(bytes);
  }

  /** Returns whether the rows were in a list. Between rows, a comma more or less changes no meaning. */
  *read(from: number, to: number): Steps<boolean> {
    this.#at = from;
    let state: 'start' | 'sequence' | 'list' | 'closed' = 'start';
    while (this.#at < to) {
      if (this.#at - this.#pausedAt > STEP_BYTES) {
        this.#pausedAt = this.#at;
        this.#counter.lineAt(this.#at);
        yield;
      }
      const byte = this.#bytes[this.#at]!;
      if (byte <= 0x20 || (byte === COMMA && state !== 'start')) this.#at++;
      else if (byte === OPEN_BRACKET && state === 'list' && this.rows.length === 0) this.#readRow();
      else if (byte === OPEN_BRACE && state !== 'closed' && this.records.length === 0) {
        if (state === 'start') state = 'sequence';
        this.#readRow();
      } else if ((byte === OPEN_BRACKET && state === 'start') || (byte === CLOSE_BRACKET && state === 'list')) {
        state = state === 'start' ? 'list' : 'closed';
        this.#at++;
      } else throw this.#unexpected(state === 'closed');
    }
    if (state === 'list') {
      throw badInput(
        `The JSON list is never closed: the file ends on line ${this.#counter.lineAt(this.#at - 1)} with no "]". Check that it was saved in full.`,
      );
    }
    return state === 'closed';
  }

  #readRow(): void {
    const bytes = this.#bytes;
    const start = this.#at;
    const line = this.#counter.lineAt(start);
    const limit = Math.min(bytes.length, start + this.#maxRowBytes);
    const scanned = scanObject(bytes, start, limit, this.#job.charge);
    if (scanned.end < 0) {
      throw badInput(
        limit === bytes.length
          ? `The JSON object on line ${line} is never closed. Add its "}", and check that the file was saved in full.`
          : `The JSON object on line ${line} is longer than ${this.#maxRowBytes / 2 ** 20} MB, which is too long for a row. Look for a missing "}"; if it wraps the rows, give ${this.#job.options.spell('rowsAt', 'PATH')}.`,
      );
    }
    const { end, commaCount, nestedCount, patches } = scanned;
    this.#job.charge(
      BYTES_PER_ROW + (end - start) + (commaCount + 1) * BYTES_PER_ITEM + nestedCount * BYTES_PER_NESTED,
    );
    const row = parseRow(bytes, start, scanned, line);
    for (const patch of patches) this.#note(patch, row);
    this.#at = end;
    if (Array.isArray(row)) {
      this.records.push({ line: this.records.length + 1, cells: row as Json[] });
      return;
    }
    if (this.rows.length === 0 && end - start < STEP_BYTES * 4)
      this.firstNames = keysInOrder(bytes.toString('utf8', start, end));
    const previous = this.rows.at(-1) ?? {};
    for (const key in row) if (!Object.hasOwn(previous, key)) this.#job.charge(BYTES_PER_NEW_KEY);
    this.rows.push(row);
    this.lines.push(line);
  }

  #note({ from, text }: Patch, row: Columns): void {
    const isNull = text === 'null';
    if (this.#notedPatches.has(isNull)) return;
    for (const name in row) if (row[name] === text.slice(1, -1)) this.explained.add(name);
    this.#notedPatches.add(isNull);
    const line = this.#counter.lineAt(from);
    this.#job.notes.add(
      isNull
        ? `NaN, as on line ${line}, was read as null.`
        : `Numbers that would lose digits, such as ${quote(text.slice(1, -1))} on line ${line}, stay text. To round them, give ${this.#job.options.spell('type', 'COLUMN=number')}.`,
    );
  }

  #unexpected(isAfterList: boolean): Error {
    const found = this.#bytes.toString('utf8', this.#at, this.#at + 40).split(/[\r\n]/, 1)[0]!;
    const where = `Line ${this.#counter.lineAt(this.#at)} has ${quote(found)}`;
    if (/^(\/[/*]|#)/.test(found)) return badInput(`${where}, but JSON has no comments. Remove it.`);
    if (isAfterList) return badInput(`${where} after the end of the JSON list. Keep all rows in one list.`);
    return badInput(
      `${where} where a row should start. The rows must all be JSON objects, such as {"name": "Ada"}, or all be lists; if the file is not JSON, give ${this.#job.options.spell('format', 'csv')}.`,
    );
  }
}
