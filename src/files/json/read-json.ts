import { badInput, quote } from '../../engine/errors.js';
import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';
import type { Columns, Json } from '../../engine/values/json.js';
import { MAX_ROW_BYTES, type ParsedRows, type ReadJob } from '../read-job.js';
import { LineCounter } from '../text/lines.js';
import { parseRow } from './parse-row.js';
import { CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET, type Patch, scanObject } from './scan-object.js';

const COMMA = 0x2c;
const BYTES_PER_ROW = 64;
const BYTES_PER_ITEM = 32;
const BYTES_PER_NESTED = 64;
/** A key that no other row has costs its row a hidden class or a hash table. */
const BYTES_PER_NEW_KEY = 160;
const STEP_BYTES = LIGHT_SLICE / 4;

/** Reads a list of objects, or objects one after another, a row at a time. */
export function* readJson(bytes: Buffer, isNdjson: boolean, job: ReadJob): Steps<ParsedRows> {
  const reader = new JsonRows(bytes, job);
  const isList = yield* reader.read();
  const { rows, lines } = reader;
  if (!isList && !isNdjson && rows.length === 1) checkLoneObject(rows[0]!, job);
  return { rows, lines, names: [] };
}

/** `{"data": [...]}` as one row would look like a successful import. */
function checkLoneObject(object: Columns, { options, notes }: ReadJob): void {
  const isNested = (value: Json | undefined): boolean => typeof value === 'object' && value !== null;
  const keys = Object.keys(object);
  const key =
    keys.find((name) => Array.isArray(object[name]) && isNested(object[name][0])) ??
    (keys.every((name) => isNested(object[name])) ? keys[0] : undefined);
  if (key === undefined) {
    notes.add('The file is one JSON object, so it became one row.');
    return;
  }
  throw badInput(
    `The file is one JSON object, not a list of rows. If the rows are under a key such as ${quote(key)}, save them alone as a list. To read the object as one row, give ${options.spell('format', 'ndjson')}.`,
  );
}

class JsonRows {
  readonly rows: Columns[] = [];
  readonly lines: number[] = [];
  readonly #bytes: Buffer;
  readonly #job: ReadJob;
  readonly #counter: LineCounter;
  readonly #notedPatches = new Set<boolean>();
  #at = 0;
  #pausedAt = 0;

  constructor(bytes: Buffer, job: ReadJob) {
    this.#bytes = bytes;
    this.#job = job;
    this.#counter = new LineCounter(bytes);
  }

  /** Returns whether the rows were in a list. Between rows, a comma more or less changes no meaning. */
  *read(): Steps<boolean> {
    let state: 'start' | 'sequence' | 'list' | 'closed' = 'start';
    while (this.#at < this.#bytes.length) {
      if (this.#at - this.#pausedAt > STEP_BYTES) {
        this.#pausedAt = this.#at;
        this.#counter.lineAt(this.#at);
        yield;
      }
      const byte = this.#bytes[this.#at]!;
      if (byte <= 0x20 || (byte === COMMA && state !== 'start')) this.#at++;
      else if (byte === OPEN_BRACE && state !== 'closed') {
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
    const limit = Math.min(bytes.length, start + MAX_ROW_BYTES);
    const scanned = scanObject(bytes, start, limit, this.#job.charge);
    if (scanned.end < 0) {
      throw badInput(
        limit === bytes.length
          ? `The JSON object on line ${line} is never closed. Add its "}", and check that the file was saved in full.`
          : `The JSON object on line ${line} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB, which is too long for a row. Look for a missing "}"; if it wraps the rows, save them alone as a list.`,
      );
    }
    const { end, commaCount, nestedCount, patches } = scanned;
    this.#job.charge(
      BYTES_PER_ROW + (end - start) + (commaCount + 1) * BYTES_PER_ITEM + nestedCount * BYTES_PER_NESTED,
    );
    const row = parseRow(bytes, start, scanned, line);
    const previous = this.rows.at(-1) ?? {};
    for (const key in row) if (!Object.hasOwn(previous, key)) this.#job.charge(BYTES_PER_NEW_KEY);
    this.rows.push(row);
    this.lines.push(line);
    for (const patch of patches) this.#note(patch);
    this.#at = end;
  }

  #note({ from, text }: Patch): void {
    const isNull = text === 'null';
    if (this.#notedPatches.has(isNull)) return;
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
      `${where} where a row should start. Each row must be a JSON object, such as {"name": "Ada"}; if the file is not JSON, give ${this.#job.options.spell('format', 'csv')}.`,
    );
  }
}
