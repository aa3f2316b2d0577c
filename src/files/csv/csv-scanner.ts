import { badInput } from '../../engine/errors.js';
import { grown } from '../../engine/storage/grown.js';
import { skipOption } from '../layout/skip-lines.js';
import { MAX_ROW_BYTES, type ReadJob } from '../read-job.js';
import { CR, LF, endsLine } from '../text/lines.js';
import { spaceAt, spaceBefore } from '../text/spaces.js';

/** Some delimited text in UTF-8, and how to split it. */
export interface CsvSource {
  readonly bytes: Buffer;
  readonly firstLine: number;
  readonly delimiter: string;
  readonly quote: string | false;
}

const PLAIN = 0;
const QUOTED = 1;
/** Quoted, with a doubled quote inside. */
const ESCAPED = 2;
const BYTES_PER_CELL = 9;

/**
 * Finds the cells of one record after another. It gives their offsets and makes no strings, so that a
 * number can be read straight from the bytes. A quote inside plain text, as in `5" nail`, is text.
 */
export class CsvScanner {
  /** The lines on which the record starts and ends. */
  line = 0;
  lastLine = 0;
  /** How many cells it has, and how many up to the last one that is not empty. */
  length = 0;
  width = 0;
  /** Where the record starts, and where the next one does. */
  offset = 0;
  nextOffset = 0;
  /** Each cell's bytes, without quotes and without the spaces outside them. */
  starts = new Uint32Array(16);
  ends = new Uint32Array(16);
  #styles = new Uint8Array(16);
  #nextLine: number;
  readonly #bytes: Buffer;
  readonly #delimiter: Buffer;
  readonly #quote: Buffer;
  readonly #job: ReadJob;

  constructor({ bytes, firstLine, delimiter, quote }: CsvSource, job: ReadJob) {
    this.#bytes = bytes;
    this.#nextLine = firstLine;
    this.#delimiter = Buffer.from(delimiter);
    this.#quote = Buffer.from(quote || '');
    this.#job = job;
  }

  /** Moves to the next record, which may be empty. False at the end. */
  next(): boolean {
    const bytes = this.#bytes;
    let at = (this.offset = this.nextOffset);
    if (at >= bytes.length) return false;
    const limit = Math.min(bytes.length, at + MAX_ROW_BYTES);
    const delimiterLength = this.#delimiter.length;
    const delimiterByte = this.#delimiter[0]!;
    const quoteByte = this.#quote.length > 0 ? this.#quote[0]! : -1;
    this.line = this.lastLine = this.#nextLine;
    this.length = this.width = 0;

    for (; ; at += delimiterLength) {
      if (at < limit && mayBeSpace(bytes[at]!)) at = this.#afterSpaces(at, limit);
      if (at < limit && bytes[at] === quoteByte && this.#has(this.#quote, at)) at = this.#readQuoted(at, limit);
      else {
        const start = at;
        at = plainEnd(bytes, at, limit, delimiterByte);
        // A delimiter of several bytes shares its first with other characters.
        while (delimiterLength > 1 && at < limit && !this.#endsCell(at))
          at = plainEnd(bytes, at + 1, limit, delimiterByte);
        let end = at;
        while (end > start && mayBeSpace(bytes[end - 1]!) && spaceBefore(bytes, end) > 0)
          end -= spaceBefore(bytes, end);
        this.#addCell(start, end, PLAIN);
      }
      if (at >= limit || bytes[at] !== delimiterByte) break;
    }

    if (at >= limit && limit < bytes.length) throw this.#tooLong();
    this.nextOffset = at + (at + 1 < bytes.length && bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.#nextLine = this.lastLine + 1;
    return true;
  }

  isQuoted(cell: number): boolean {
    return this.#styles[cell] !== PLAIN;
  }

  /** Whether the cell's text differs from its bytes. */
  isEscaped(cell: number): boolean {
    return this.#styles[cell] === ESCAPED;
  }

  text(cell: number): string {
    const text = this.#bytes.toString('utf8', this.starts[cell], this.ends[cell]);
    if (!this.isEscaped(cell)) return text;
    const quote = this.#quote.toString();
    return text.replaceAll(quote + quote, quote);
  }

  /** Whether the record, from its first cell to its last that is not empty, is these bytes. */
  spans(bytes: Buffer): boolean {
    return this.ends[this.width - 1]! - this.starts[0]! === bytes.length && this.#has(bytes, this.starts[0]!);
  }

  texts(most: number = Infinity): string[] {
    return Array.from({ length: Math.min(this.length, most) }, (_, cell) => this.text(cell));
  }

  /** Returns the offset of the delimiter or line end after the cell. */
  #readQuoted(opening: number, limit: number): number {
    const bytes = this.#bytes;
    const quote = this.#quote;
    const quoteByte = quote[0]!;
    let style = QUOTED;
    for (let at = opening + quote.length; at < limit; at++) {
      const byte = bytes[at]!;
      if (byte !== quoteByte || !this.#has(quote, at)) {
        if (byte <= CR && endsLine(bytes, at)) this.lastLine++;
      } else if (this.#has(quote, at + quote.length)) {
        style = ESCAPED;
        at += 2 * quote.length - 1;
      } else {
        this.#addCell(opening + quote.length, at, style);
        const end = this.#afterSpaces(at + quote.length, limit);
        if (end >= limit || this.#endsCell(end)) return end;
        throw this.#brokenQuote('text follows the closing quote');
      }
    }
    throw limit < bytes.length ? this.#tooLong() : this.#brokenQuote('it is never closed');
  }

  #afterSpaces(from: number, limit: number): number {
    let at = from;
    while (at < limit && !this.#endsCell(at) && spaceAt(this.#bytes, at) > 0) at += spaceAt(this.#bytes, at);
    return at;
  }

  #endsCell(at: number): boolean {
    return this.#has(this.#delimiter, at) || this.#bytes[at] === LF || this.#bytes[at] === CR;
  }

  #has(mark: Buffer, at: number): boolean {
    for (let offset = 0; offset < mark.length; offset++) if (this.#bytes[at + offset] !== mark[offset]) return false;
    return true;
  }

  #addCell(start: number, end: number, style: number): void {
    const cell = this.length++;
    if (cell === this.starts.length) this.#grow(2 * cell);
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.#styles[cell] = style;
    if (end > start) this.width = this.length;
  }

  #grow(length: number): void {
    this.#job.charge(length * BYTES_PER_CELL);
    this.starts = grown(this.starts, length);
    this.ends = grown(this.ends, length);
    this.#styles = grown(this.#styles, length);
  }

  #brokenQuote(fault: string): Error {
    const { options } = this.#job;
    return badInput(
      `The row on line ${this.line} has a broken quote: ${fault}. Close each quoted cell and double any quote inside it, or give ${options.spell('quote', 'none')} if quotes are plain text in this file, or ${skipOption(options, [[this.line, this.line]])} to leave the line out.`,
    );
  }

  #tooLong(): Error {
    return badInput(
      `The row on line ${this.line} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB. Look there for a quote that is never closed.`,
    );
  }
}

function plainEnd(bytes: Buffer, from: number, limit: number, delimiterByte: number): number {
  let at = from;
  for (; at < limit; at++) {
    const byte = bytes[at]!;
    if (byte === delimiterByte || (byte <= CR && (byte === LF || byte === CR))) break;
  }
  return at;
}

function mayBeSpace(byte: number): boolean {
  return byte <= 0x20 || byte >= 0x80;
}
