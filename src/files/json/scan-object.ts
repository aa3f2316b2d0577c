import { isExact } from '../types/exact-number.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COLON = 0x3a;
const COMMA = 0x2c;
const MINUS = 0x2d;
const CAPITAL_N = 0x4e;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const OPEN_BRACKET = 0x5b;
export const CLOSE_BRACKET = 0x5d;
/** A shorter number with no exponent is always exact. */
const SHORTEST_INEXACT = 16;
const BYTES_PER_PATCH = 192;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i;

/** Text that `JSON.parse` would get wrong or refuse, and what it is given instead. */
export interface Patch {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

export interface ScannedObject {
  /** The offset after its closing brace, or -1 if it has none before the limit. */
  readonly end: number;
  readonly keyCount: number;
  readonly commaCount: number;
  /** The lists and objects inside it. */
  readonly nestedCount: number;
  readonly patches: readonly Patch[];
}

/** Finds where the object or list that opens at `start` ends. Whether it is valid is left to `JSON.parse`. */
export function scanObject(
  bytes: Buffer,
  start: number,
  limit: number,
  charge: (bytes: number) => void,
): ScannedObject {
  const patches: Patch[] = [];
  const addPatch = (patch: Patch): void => {
    charge(BYTES_PER_PATCH);
    patches.push(patch);
  };
  let depth = 1;
  let keyCount = 0;
  let commaCount = 0;
  let nestedCount = 0;
  let at = start + 1;
  while (at < limit && depth > 0) {
    const from = at;
    const byte = bytes[at++]!;
    if (byte === QUOTE) {
      // No string holds a raw line end, so a quote that is left open costs one line, not the file.
      while (at < limit && bytes[at] !== QUOTE && bytes[at]! >= 0x20) at += bytes[at] === BACKSLASH ? 2 : 1;
      if (at < limit && bytes[at] !== QUOTE) depth = 0;
      at++;
    } else if (byte === COLON) keyCount++;
    else if (byte === COMMA) commaCount++;
    else if (byte === CLOSE_BRACE || byte === CLOSE_BRACKET) depth--;
    else if (byte === OPEN_BRACE || byte === OPEN_BRACKET) {
      depth++;
      nestedCount++;
    } else if (byte === MINUS || isDigit(byte)) {
      let hasExponent = false;
      for (; isInNumber(bytes[at]); at++) hasExponent ||= bytes[at]! > 0x39;
      if (!hasExponent && at - from < SHORTEST_INEXACT) continue;
      const numeral = bytes.toString('latin1', from, at);
      if (JSON_NUMBER.test(numeral) && !isExact(numeral)) addPatch({ from, to: at, text: `"${numeral}"` });
    } else if (byte === CAPITAL_N && bytes.toString('latin1', from, from + 3) === 'NaN') {
      addPatch({ from, to: (at += 2), text: 'null' });
    }
  }
  return { end: depth === 0 ? at : -1, keyCount, commaCount, nestedCount, patches };
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

/** A digit, or one of `. + - e E`. */
function isInNumber(byte: number = 0): boolean {
  return isDigit(byte) || byte === 0x2e || byte === 0x2b || byte === MINUS || (byte | 0x20) === 0x65;
}
