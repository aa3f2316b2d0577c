import { RowcastError, quote } from '../errors.js';
import { lowerCase } from '../values/letter-case.js';

const EXCERPT_LENGTH = 24;
const LONGEST_COMPARED_WORD = 64;

/** `at` is an offset from 0, and the position shown counts from 1. `problem` is one or more whole sentences. */
export function expressionError(text: string, name: string, at: number, problem: string): RowcastError {
  const position = at + 1;
  const place = `${name} has an error at position ${position}${excerpt(text, at)}`;
  return new RowcastError('BAD_USER_INPUT', `${place}. ${problem}`, { position });
}

function excerpt(text: string, at: number): string {
  if (text === '') return '';
  if (at >= text.length) {
    return `, after ${quote((text.length > EXCERPT_LENGTH ? '…' : '') + text.slice(-EXCERPT_LENGTH))}`;
  }
  const end = at + EXCERPT_LENGTH;
  return `, near ${quote(text.slice(at, end) + (end < text.length ? '…' : ''))}`;
}

/** The candidate that `word` most likely misspells, if any is near enough. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST_COMPARED_WORD) return undefined;
  const typed = lowerCase(word);
  let best: string | undefined;
  let tooMany = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= tooMany) continue;
    const typos = countTypos(typed, lowerCase(candidate));
    if (typos < tooMany) [best, tooMany] = [candidate, typos];
  }
  return best;
}

/** The fewest wrong, missing, extra or swapped characters that turn `a` into `b`. */
function countTypos(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, length) => length)];
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!;
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2]![j - 2]! + 1 : Infinity;
      row.push(Math.min(above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1), swapped));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}
