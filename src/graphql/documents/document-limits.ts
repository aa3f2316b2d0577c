import { Lexer, type Source, TokenKind } from 'graphql';
import { type RowcastError, badInput, quote } from '../../engine/errors.js';
import type { Limits } from '../../service/limits.js';
import type { Lease } from '../../service/memory-pool.js';
import { asRequestError, deepestInput, refusal, tooDeep, tooManyLevels } from './refusals.js';

/** About what a token takes once it is parsed and validated. A field, once planned, takes as much. */
export const BYTES_PER_TOKEN = 400;
/** The lexer keeps each comment, each line of a block string, and each escape of a string. */
const BYTES_PER_BREAK = 128;
const BYTES_PER_CHARACTER = 2;
/** The validator compares an unknown name with every known one, letter by letter. */
const LONGEST_NAME = 10_000;
const CHARGE_EVERY = 1024;

/** Refuses a text that would be costly to parse, and charges `memory` for one that is not. Returns that charge. */
export function checkText(source: Source, limits: Limits, memory: Lease | undefined): number {
  let bytes = 0;
  const charge = (more: number): void => {
    bytes += more;
    chargeRequest(memory, more);
  };
  charge(BYTES_PER_CHARACTER * source.body.length);
  const breaks = /[\n\r\\]/g;
  for (let count = 1; breaks.test(source.body); count++)
    if (count % CHARGE_EVERY === 0) charge(CHARGE_EVERY * BYTES_PER_BREAK);
  checkTokens(source, limits, charge);
  return bytes;
}

export function chargeRequest(memory: Lease | undefined, bytes: number): void {
  try {
    memory?.resize(memory.bytes + bytes);
  } catch (error) {
    throw asRequestError(error as RowcastError);
  }
}

function checkTokens(source: Source, limits: Limits, charge: (bytes: number) => void): void {
  const lexer = new Lexer(source);
  let depth = 0;
  let depthAtArguments: number | undefined;
  let count = 0;
  while (lexer.advance().kind !== TokenKind.EOF) {
    if (++count > limits.maxDocumentTokens) {
      throw refusal(
        'maxDocumentTokens',
        `The document has more than ${limits.maxDocumentTokens} tokens. Send rows as variables.`,
      );
    }
    if (count % CHARGE_EVERY === 0) charge(CHARGE_EVERY * BYTES_PER_TOKEN);
    const { kind, value } = lexer.token;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) depth++;
    else if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
    else if (kind === TokenKind.PAREN_L) depthAtArguments ??= depth;
    else if (kind === TokenKind.PAREN_R && depth === depthAtArguments) depthAtArguments = undefined;
    else if (kind === TokenKind.NAME && value.length > LONGEST_NAME)
      throw asRequestError(badInput(`The name ${quote(value)} has more than ${LONGEST_NAME} characters. Shorten it.`));

    if (depthAtArguments === undefined && depth > limits.maxDocumentDepth) throw tooManyLevels(limits);
    if (depthAtArguments !== undefined && depth - depthAtArguments > deepestInput(limits))
      throw tooDeep('An argument', limits);
  }
  charge((count % CHARGE_EVERY) * BYTES_PER_TOKEN);
}
