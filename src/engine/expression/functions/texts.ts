import { type Cell, cellText } from '../../values/cell.js';
import { lowerCase, upperCase } from '../../values/letter-case.js';
import { type Builder, type FunctionDefinition, binary, ofOne, ternary } from '../evaluator.js';
import { MAX_TEXT_LENGTH } from '../limits.js';
import { trim } from '../white-space.js';
import { containsText, findText } from './find-text.js';
import { isWhole } from './numbers.js';

export const buildJoin: Builder = binary((left, right) => (slot) => join(left(slot), right(slot)));

export const TEXT_FUNCTIONS: Record<string, FunctionDefinition> = {
  // A change of case never shortens a text, so one that is too long needn't be mapped.
  lower: ofString('lower', (text) => (text.length > MAX_TEXT_LENGTH ? null : bounded(lowerCase(text)))),
  upper: ofString('upper', (text) => (text.length > MAX_TEXT_LENGTH ? null : bounded(upperCase(text)))),
  trim: ofString('trim', (text) => bounded(trim(text))),
  length: ofString('length', countCodePoints),
  substr: { usage: 'substr(text, start[, length])', fewest: 2, most: 3, build: ternary(substr) },
  replace: { usage: 'replace(text, old, new)', fewest: 3, most: 3, build: ternary(replace) },
  contains: searching('contains', containsText),
  starts_with: searching('starts_with', (text, part) => text.startsWith(part)),
  text: ofOne('text(value)', (cell) => (cell === null ? null : bounded(cellText(cell)))),
};

function ofString(name: string, apply: (text: string) => Cell): FunctionDefinition {
  return ofOne(`${name}(text)`, (cell) => (typeof cell === 'string' ? apply(cell) : null));
}

function searching(name: string, holds: (text: string, part: string) => boolean): FunctionDefinition {
  const build = ternary((text, part) =>
    typeof text === 'string' && typeof part === 'string' ? holds(text, part) : null,
  );
  return { usage: `${name}(text, part)`, fewest: 2, most: 2, build };
}

function bounded(text: string): string | null {
  return text.length > MAX_TEXT_LENGTH ? null : text;
}

function join(a: Cell, b: Cell): Cell {
  if (a === null || b === null) return null;
  const left = cellText(a);
  const right = cellText(b);
  return left.length + right.length > MAX_TEXT_LENGTH ? null : left + right;
}

/** As in SQLite, a negative start counts from the end, and 0 is the place before the first character. */
function substr(text: Cell, start: Cell, length: Cell | undefined): Cell {
  if (typeof text !== 'string' || !isWhole(start)) return null;
  if (length !== undefined && (!isWhole(length) || length < 0)) return null;
  const first = start < 0 ? countCodePoints(text) + start : start - 1;
  const from = skipCodePoints(text, 0, first);
  return bounded(text.slice(from, skipCodePoints(text, from, (length ?? Infinity) + Math.min(first, 0))));
}

function replace(text: Cell, old: Cell, replacement: Cell | undefined): Cell {
  if (typeof text !== 'string' || typeof old !== 'string' || typeof replacement !== 'string') return null;
  const starts = old === '' ? [] : findText(text, old, Infinity);
  if (text.length + starts.length * (replacement.length - old.length) > MAX_TEXT_LENGTH) return null;
  let result = '';
  let from = 0;
  for (const start of starts) {
    result += text.slice(from, start) + replacement;
    from = start + old.length;
  }
  return result + text.slice(from);
}

function countCodePoints(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at += unitsAt(text, at)) count++;
  return count;
}

function skipCodePoints(text: string, from: number, count: number): number {
  if (count >= text.length - from) return text.length;
  let at = from;
  for (let skipped = 0; skipped < count && at < text.length; skipped++) at += unitsAt(text, at);
  return at;
}

function unitsAt(text: string, at: number): number {
  return text.codePointAt(at)! > 0xffff ? 2 : 1;
}
