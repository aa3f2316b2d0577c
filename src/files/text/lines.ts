import { LIGHT_SLICE, type Steps } from '../../engine/steps.js';

export const LF = 0x0a;
export const CR = 0x0d;

/** A line ends with LF, CRLF or CR, in any mix. */
export function endsLine(bytes: Buffer, at: number): boolean {
  return bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF);
}

/** Counts lines as a reader moves forward through a file. */
export class LineCounter {
  readonly #bytes: Buffer;
  #offset = 0;
  #line: number;

  constructor(bytes: Buffer, firstLine: number = 1) {
    this.#bytes = bytes;
    this.#line = firstLine;
  }

  /** An offset before the last one asked for gets that one's line. */
  lineAt(offset: number): number {
    const bytes = this.#bytes;
    for (let at = this.#offset; at < offset; at++) if (bytes[at]! <= CR && endsLine(bytes, at)) this.#line++;
    this.#offset = Math.max(this.#offset, offset);
    return this.#line;
  }
}

export function* lineOfOffset(bytes: Buffer, offset: number): Steps<number> {
  const counter = new LineCounter(bytes);
  for (let at = LIGHT_SLICE; at < offset; at += LIGHT_SLICE) {
    counter.lineAt(at);
    yield;
  }
  return counter.lineAt(offset);
}

/** The file from the start of `line`, which is empty if there is no such line. */
export function* fromLine(bytes: Buffer, line: number): Steps<Buffer> {
  let at = 0;
  for (let current = 1; current < line && at < bytes.length; at++) {
    if (endsLine(bytes, at)) current++;
    if (at % LIGHT_SLICE === LIGHT_SLICE - 1) yield;
  }
  return bytes.subarray(at);
}
