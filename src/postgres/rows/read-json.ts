import { type Json, checkJson } from '../../engine/values/json.js';
import { exactNumber } from './exact-number.js';

const MAYBE_INEXACT = /[\d.]{16}|\de/i;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi;

/** A number that would lose digits becomes a string. A value that is nested too deep for a cell stays text. */
export function readJson(text: string, maxDepth: number): Json {
  try {
    const exact = MAYBE_INEXACT.test(text) ? text.replaceAll(STRING_OR_NUMBER, quoteIfInexact) : text;
    return checkJson(JSON.parse(exact), 'value', maxDepth);
  } catch {
    return text;
  }
}

function quoteIfInexact(token: string): string {
  return token.startsWith('"') || exactNumber(token) !== undefined ? token : `"${token}"`;
}
