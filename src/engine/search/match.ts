import { checkBoolean, checkList, checkObject, checkString, isGiven } from '../arguments.js';
import { badInput } from '../errors.js';
import { type EngineLimits, checkKeyCount } from '../limits.js';
import { MOST_COLUMNS, MOST_WORDS } from './costs.js';
import { type Phrase, phrasesOf } from './words.js';

const LONGEST_TEXT = 256;

/** A ranked search: the rows in which every word of `text` matches a word, ignoring case and accents. */
export interface Match {
  text: string;
  /** Where to look, the most telling column first. Any column by default. */
  columns?: readonly string[];
  /** Whether a word of 4 characters may have one typo, and a word of 8 two. True by default. */
  typos?: boolean;
  /** Whether a word must match a whole word, and not just its start. False by default. */
  wholeWords?: boolean;
}

export interface CheckedMatch {
  /** At least one. */
  readonly phrases: readonly Phrase[];
  readonly columns: readonly string[] | undefined;
  readonly typos: boolean;
  readonly wholeWords: boolean;
  /** Equal for searches that differ at most in their columns. */
  readonly key: string;
}

/** Undefined for a text with no words, which keeps every row and ranks none. */
export function checkMatch(value: unknown, name: string, limits: EngineLimits): CheckedMatch | undefined {
  const input = checkObject(value, name, ['text', 'columns', 'typos', 'wholeWords']);
  const phrases = checkText(input.text, `${name}.text`);
  const columns = isGiven(input.columns) ? checkColumnNames(input.columns, `${name}.columns`, limits) : undefined;
  const typos = checkBoolean(input.typos ?? true, `${name}.typos`);
  const wholeWords = checkBoolean(input.wholeWords ?? false, `${name}.wholeWords`);
  const key = [typos, wholeWords, ...phrases.map(({ words }) => words.join(''))].join(' ');
  return phrases.length === 0 ? undefined : { phrases, columns, typos, wholeWords, key };
}

function checkText(value: unknown, name: string): Phrase[] {
  const text = checkString(value, name);
  // Spelling out ligatures and the like can make a text longer.
  if (text.length > LONGEST_TEXT || text.normalize('NFKC').length > LONGEST_TEXT)
    throw badInput(`${name} has more than ${LONGEST_TEXT} characters. Search for less.`);
  const phrases = phrasesOf(text);
  if (phrases.length > MOST_WORDS)
    throw badInput(`${name} has ${phrases.length} words. Search for at most ${MOST_WORDS}.`);
  return phrases;
}

function checkColumnNames(value: unknown, name: string, limits: EngineLimits): string[] {
  const columns = checkKeyCount(checkList(value, name, checkString), name, limits);
  if (columns.length === 0 || columns.length > MOST_COLUMNS)
    throw badInput(`${name} has ${columns.length} items. Give 1 to ${MOST_COLUMNS}, or leave it out to search all.`);
  return columns;
}
