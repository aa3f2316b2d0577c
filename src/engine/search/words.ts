import { type Cell, JsonText, cellText } from '../values/cell.js';

/** Only so much of a cell is searched, which bounds the work that cannot pause. */
export const MOST_SEARCHED_CHARACTERS = 100_000;

const NOT_ASCII = /[^\0-\x7f]/;
const ASCII_WORD = /[a-z\d]+/g;
const JSON_ESCAPE = /\\(?:u.{4}|.)/g;

const ACCENT_BLOCKS = ['\u0300-\u036f', '\u0591-\u07ff', '\u1ab0-\u1aff', '\u1dc0-\u20ff', '\ufe20-\ufe2f'];
/** Accents, the optional vowels of Hebrew and Arabic, and invisible characters. Other marks, as in Hindi, are letters. */
const IGNORED = new RegExp(String.raw`(?=\p{Mn})[${ACCENT_BLOCKS.join('')}]|\u0640|(?!\u200b)\p{DI}`, 'gu');
/** Unicode's normal forms sort the marks on a letter in quadratic time, and no language needs this many. */
const PILE_OF_MARKS = /([\p{M}\p{DI}\u0640\uff9e\uff9f]{30})[\p{M}\p{DI}\u0640\uff9e\uff9f]+/gu;
/** Unicode spells these out as letters, which would join the word before them. */
const TRADE_MARKS = /[™℠]/g;

/** Letters that Unicode does not split into a plain letter and an accent. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  þ: 'th',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  ħ: 'h',
  ı: 'i',
  ς: 'σ',
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

const LETTER = String.raw`[\p{L}\p{N}\p{M}]`;
const SCRIPTS_WITHOUT_SPACES = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan', 'Yi'];
const WITHOUT_SPACES = `[ー${SCRIPTS_WITHOUT_SPACES.map((script) => `\\p{sc=${script}}`).join('')}]`;
/** Some, such as ❤ and ✈, are drawn as text unless a selector follows. © and ® are left as punctuation. */
const EMOJI = String.raw`\p{Emoji_Presentation}|(?![©®])(?=\p{Emoji})\p{Extended_Pictographic}`;
const LONE_CHARACTER = `(?=${LETTER})${WITHOUT_SPACES}|${EMOJI}`;
const SPACED_WORD = `(?:(?!${WITHOUT_SPACES})${LETTER})+`;
const WORD = new RegExp(`${LONE_CHARACTER}|${SPACED_WORD}`, 'gu');
const PHRASE = new RegExp(`((?:${LONE_CHARACTER})+)|${SPACED_WORD}`, 'gu');

const NO_WORDS: readonly string[] = [];

/** What a search looks for: one word, or characters of a script without spaces that must stand in a row. */
export interface Phrase {
  readonly words: readonly string[];
  readonly isUnspaced: boolean;
}

/** Without case and accents. In a script without spaces, each character is a word. */
export function wordsOf(cell: Cell): readonly string[] {
  let text = cellText(cell).slice(0, MOST_SEARCHED_CHARACTERS);
  if (cell instanceof JsonText) text = text.replace(JSON_ESCAPE, ' ');
  return (NOT_ASCII.test(text) ? fold(text).match(WORD) : text.toLowerCase().match(ASCII_WORD)) ?? NO_WORDS;
}

/** The distinct phrases of what a user typed. */
export function phrasesOf(text: string): Phrase[] {
  const phrases = new Map<string, Phrase>();
  for (const [found, unspaced] of fold(text).matchAll(PHRASE))
    phrases.set(found, { words: unspaced ? Array.from(found) : [found], isUnspaced: unspaced !== undefined });
  return [...phrases.values()];
}

function fold(text: string): string {
  // One character can stand for as many as 18.
  const spelledOut = text
    .replace(PILE_OF_MARKS, '$1')
    .replace(TRADE_MARKS, ' ')
    .normalize('NFKD')
    .slice(0, 4 * MOST_SEARCHED_CHARACTERS);
  return spelledOut
    .toLowerCase()
    .replace(IGNORED, '')
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter]!)
    .normalize('NFC');
}
