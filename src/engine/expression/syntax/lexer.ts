import { quote } from '../../errors.js';
import { expressionError } from '../expression-error.js';
import { isWhiteSpace } from '../white-space.js';
import { SYMBOL_HINTS } from './hints.js';

export interface Token {
  /** A `word` is a keyword or a bare name, and a `name` is in double quotes. */
  readonly kind: 'number' | 'string' | 'name' | 'word' | 'symbol' | 'end';
  /** With no quotes around it. */
  readonly text: string;
  /** What keywords and symbols are matched against: a symbol, a word in lower case, or else empty. */
  readonly key: string;
  readonly at: number;
  readonly end: number;
}

type Fail = (problem: string) => never;

const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?/y;
const SYMBOL = /\|\||<>|!=|<=|>=|[-+*/%=<>()[\],.]/y;
const ASCII_IN_WORD = /[\w$]/;

/** The last token is the `end`. */
export function tokenize(text: string, name: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  const fail: Fail = (problem) => {
    throw expressionError(text, name, at, problem);
  };
  for (;;) {
    while (at < text.length && isWhiteSpace(text.charCodeAt(at))) at++;
    if (at === text.length) return [...tokens, { kind: 'end', text: '', key: '', at, end: at }];
    const token = readToken(text, at, fail);
    tokens.push(token);
    at = token.end;
  }
}

function readToken(text: string, at: number, fail: Fail): Token {
  if (text[at] === "'" || text[at] === '"') return readQuoted(text, at, fail);
  const token = (kind: Token['kind'], spelling: string, key: string): Token => {
    return { kind, text: spelling, key, at, end: at + spelling.length };
  };

  const number = matchAt(NUMBER, text, at);
  if (number) {
    if (isInWord(text[at + number.length])) {
      fail('This is not a number. Put a column name that starts with a digit in double quotes.');
    }
    if (!Number.isFinite(Number(number))) fail('This number is too large.');
    return token('number', number, '');
  }

  let end = at;
  while (isInWord(text[end])) end++;
  if (end > at) {
    const word = text.slice(at, end);
    return token('word', word, /^\w+$/.test(word) ? word.toLowerCase() : '');
  }

  const symbol = matchAt(SYMBOL, text, at);
  const hint = SYMBOL_HINTS.get(text.slice(at, at + 2)) ?? (symbol ? undefined : SYMBOL_HINTS.get(text[at]!));
  if (hint) fail(hint);
  if (!symbol) fail(`${quote(text[at]!)} has no meaning here. Put a column name that has it in double quotes.`);
  return token('symbol', symbol, symbol === '!=' ? '<>' : symbol);
}

function readQuoted(text: string, at: number, fail: Fail): Token {
  const mark = text[at]!;
  let close = text.indexOf(mark, at + 1);
  while (close >= 0 && text[close + 1] === mark) close = text.indexOf(mark, close + 2);
  const kind = mark === '"' ? 'name' : 'string';
  if (close < 0) {
    const what = kind === 'name' ? 'column name' : 'text';
    fail(`This ${what} has no closing ${mark}. To put a ${mark} inside it, write ${mark}${mark}.`);
  }
  return { kind, text: text.slice(at + 1, close).replaceAll(mark + mark, mark), key: '', at, end: close + 1 };
}

/** Nearly everything beyond ASCII counts as a letter, since Unicode's own list grows with Node's version. */
function isInWord(character: string | undefined): boolean {
  if (character === undefined) return false;
  const unit = character.charCodeAt(0);
  return unit < 0x80 ? ASCII_IN_WORD.test(character) : !isWhiteSpace(unit) && !SYMBOL_HINTS.has(character);
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}
