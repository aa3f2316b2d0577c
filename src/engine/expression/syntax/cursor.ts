import { type RowcastError, limitExceeded, quote } from '../../errors.js';
import { closest, expressionError } from '../expression-error.js';
import { MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_NESTING, MAX_TEXT_REWRITES } from '../limits.js';
import type { Expression } from '../tree.js';
import { OPERATOR_HINTS } from './hints.js';
import { type Token, tokenize } from './lexer.js';

/** Parses a whole expression at the cursor. Handed to the parts of the grammar that contain one. */
export type ParseInner = (cursor: Cursor) => Expression;

const TEXT_REWRITES = ['lower', 'upper', 'replace'];
const INFIX_WORDS = ['and', 'or', 'not', 'between', 'when', 'then', 'else', 'end'];

/** The parser's place in the tokens. It also holds the tree that is built to the limits. */
export class Cursor {
  readonly #text: string;
  readonly #name: string;
  readonly #tokens: Token[];
  readonly #depths = new Map<Expression, number>();
  #index = 0;
  #nesting = 0;
  #rewrites = 0;

  constructor(text: string, name: string) {
    this.#text = text;
    this.#name = name;
    this.#tokens = tokenize(text, name);
  }

  get next(): Token {
    return this.#tokens[this.#index]!;
  }

  take(): Token {
    const token = this.next;
    if (token.kind !== 'end') this.#index++;
    return token;
  }

  /** Takes the next token if it is this keyword or symbol. */
  accept(key: string): boolean {
    if (this.next.key !== key) return false;
    this.#index++;
    return true;
  }

  expect(key: string, expected: string = quote(key)): void {
    if (!this.accept(key)) throw this.unexpected(expected, this.hintAfterValue());
  }

  error(at: number, problem: string): RowcastError {
    return expressionError(this.#text, this.#name, at, problem);
  }

  unexpected(expected: string, hint?: string): RowcastError {
    const { kind, at, end } = this.next;
    const found = kind === 'end' ? 'the expression ends' : `found ${quote(this.#text.slice(at, end))}`;
    return this.error(at, `Expected ${expected}, but ${found}.${hint ? ` ${hint}` : ''}`);
  }

  /** A guess at what was meant by a next token that cannot follow a value. */
  hintAfterValue(): string | undefined {
    const { kind, key } = this.next;
    const previous = this.#tokens[this.#index - 1];
    if (kind !== 'word' || INFIX_WORDS.includes(key)) return undefined;
    if (OPERATOR_HINTS.has(key)) return OPERATOR_HINTS.get(key);
    if (previous?.kind === 'string' && previous.end === this.next.at) return "To put a ' inside a text, write ''.";
    const keyword = key.length > 2 ? closest(key, INFIX_WORDS) : undefined;
    if (keyword) return `Did you mean "${keyword}"?`;
    return previous?.kind === 'word' ? 'Put a column name that has spaces in double quotes.' : undefined;
  }

  /** Every recursion of the parser goes through here. */
  nested(parse: ParseInner): Expression {
    if (++this.#nesting > MAX_EXPRESSION_NESTING) {
      throw this.#pastLimit('maxExpressionNesting', `is nested more than ${MAX_EXPRESSION_NESTING} deep`);
    }
    const inner = parse(this);
    this.#nesting--;
    return inner;
  }

  call(name: string, args: Expression[]): Expression {
    if (TEXT_REWRITES.includes(name) && ++this.#rewrites > MAX_TEXT_REWRITES) {
      throw this.#pastLimit('maxTextRewrites', `calls lower, upper and replace more than ${MAX_TEXT_REWRITES} times`);
    }
    return this.above(args, { kind: 'call', name, args });
  }

  /** Notes that `node` is one level above its children. */
  above(children: readonly Expression[], node: Expression): Expression {
    const depth = 1 + children.reduce((deepest, child) => Math.max(deepest, this.#depths.get(child) ?? 0), 0);
    if (depth > MAX_EXPRESSION_DEPTH) {
      throw this.#pastLimit('maxExpressionDepth', `chains more than ${MAX_EXPRESSION_DEPTH} operations`);
    }
    this.#depths.set(node, depth);
    return node;
  }

  #pastLimit(limit: string, problem: string): RowcastError {
    const advice = 'Move a part of it into a computed column.';
    return limitExceeded(limit, `${this.#name} ${problem} at position ${this.next.at + 1}. ${advice}`);
  }
}
