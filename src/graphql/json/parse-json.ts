import { limitExceeded } from '../../engine/errors.js';
import type { Steps } from '../../engine/steps.js';
import { runInTurns } from '../../scheduling/turns.js';
import type { Lease } from '../../service/memory-pool.js';
import { JsonAssembler } from './json-assembler.js';

/** A text up to this long is parsed unseen, and charged as a dense one would be. */
const SHORT_BYTES = 4096;
const SHORT_GROWTH = 12;
const STEP_BYTES = 192 * 1024;
/** About what each takes from here to the log: parsed, checked against its type, and made into a command. */
const BYTES_PER_CONTAINER = 64;
const BYTES_PER_SEPARATOR = 16;
/** Deeper than any setting of the limits lets a variable be. */
const DEEPEST = 1000;

const [QUOTE, BACKSLASH, COMMA, COLON] = [0x22, 0x5c, 0x2c, 0x3a];
/** With this bit set, `[` and `]` become `{` and `}`. */
const [BRACE_BIT, OPENING, CLOSING] = [0x20, 0x7b, 0x7d];

/** `JSON.parse` for a request. It charges `memory` before it takes any, and pauses in a long text. */
export function parseJson(text: Buffer, memory: Lease): { value: unknown } | Promise<{ value: unknown }> {
  if (text.length > SHORT_BYTES) return runInTurns(parseInSteps(text, memory));
  memory.resize(memory.bytes + SHORT_GROWTH * text.length);
  return { value: JSON.parse(text.toString()) };
}

export function* parseInSteps(text: Buffer, memory: Lease, stepBytes: number = STEP_BYTES): Steps<{ value: unknown }> {
  const scanner = new Scanner(text, memory);
  for (let end = stepBytes; end < text.length; end += stepBytes) {
    scanner.scan(end, true);
    yield;
  }
  scanner.scan(text.length, false);
  return { value: scanner.finish() };
}

/** Follows brackets, commas and strings, to find where the text can be cut. It leaves all else to the assembler. */
class Scanner {
  readonly #text: Buffer;
  readonly #memory: Lease;
  readonly #assembler: JsonAssembler;
  /** For each depth, where the open container starts, and where its latest member does. */
  readonly #starts: number[] = [0];
  readonly #memberStarts: number[] = [0];
  #depth = 0;
  #at = 0;
  #isInString = false;
  #cutsAtComma = false;

  constructor(text: Buffer, memory: Lease) {
    this.#text = text;
    this.#memory = memory;
    this.#assembler = new JsonAssembler(text);
  }

  /** Goes on to `end`. What earlier calls scanned, and were charged for, is parsed at the first comma. */
  scan(end: number, hasMore: boolean): void {
    const text = this.#text;
    let at = this.#at;
    let bytes = end - at;
    let isInString = this.#isInString;
    for (; at < end; at++) {
      const byte = text[at]!;
      if (isInString) {
        if (byte === QUOTE) isInString = false;
        else if (byte === BACKSLASH) at++;
      } else if (byte === QUOTE) {
        isInString = true;
      } else if (byte === COLON) {
        bytes += BYTES_PER_SEPARATOR;
      } else if (byte === COMMA) {
        bytes += BYTES_PER_SEPARATOR;
        this.#passComma(at);
      } else if ((byte | BRACE_BIT) === OPENING) {
        bytes += BYTES_PER_CONTAINER;
        this.#enter(at);
      } else if ((byte | BRACE_BIT) === CLOSING) {
        this.#leave(at);
      }
    }
    this.#at = at;
    this.#isInString = isInString;
    this.#cutsAtComma = hasMore;
    this.#memory.resize(this.#memory.bytes + bytes);
  }

  finish(): unknown {
    return this.#assembler.finish();
  }

  #enter(at: number): void {
    if (++this.#depth > DEEPEST)
      throw limitExceeded('maxValueDepth', `The request is nested more than ${DEEPEST} deep. Flatten it.`);
    this.#starts[this.#depth] = at;
    this.#memberStarts[this.#depth] = at + 1;
  }

  #leave(at: number): void {
    if (this.#depth === 0) throw new SyntaxError('Unexpected closing bracket in JSON.');
    if (this.#depth-- === this.#assembler.depth) this.#assembler.leave(at);
  }

  #passComma(at: number): void {
    if (this.#depth === 0) throw new SyntaxError('Unexpected comma in JSON.');
    if (this.#cutsAtComma) {
      this.#cutsAtComma = false;
      for (let depth = this.#assembler.depth; depth < this.#depth; depth++)
        this.#assembler.enter(this.#memberStarts[depth]!, this.#starts[depth + 1]!);
      this.#assembler.addMembers(at);
    }
    this.#memberStarts[this.#depth] = at + 1;
  }
}
