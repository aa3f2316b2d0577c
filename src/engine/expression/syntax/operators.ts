import type { Expression } from '../tree.js';
import { parseList } from './calls.js';
import type { Cursor, ParseInner } from './cursor.js';
import { parseOperand } from './operands.js';

// One function for each level of precedence, from the loosest to the tightest.

const COMPARISONS = ['=', '<>', '<', '<=', '>', '>='];

export function parseOr(cursor: Cursor): Expression {
  return parseConditions(cursor, 'or', parseAnd);
}

function parseAnd(cursor: Cursor): Expression {
  return parseConditions(cursor, 'and', parseNot);
}

function parseNot(cursor: Cursor): Expression {
  return cursor.accept('not') ? cursor.call('not', [cursor.nested(parseNot)]) : parseNullTest(cursor);
}

function parseNullTest(cursor: Cursor): Expression {
  const subject = parseComparison(cursor);
  if (!cursor.accept('is')) return subject;
  const isNegated = cursor.accept('not');
  if (!cursor.accept('null')) throw cursor.unexpected('"null"', 'Use = or <> to compare with any other value.');
  const test = cursor.call('is null', [subject]);
  return isNegated ? cursor.call('not', [test]) : test;
}

function parseComparison(cursor: Cursor): Expression {
  const subject = parseJoin(cursor);
  const comparison = parseTestOf(cursor, subject);
  if (COMPARISONS.includes(cursor.next.key)) {
    throw cursor.error(cursor.next.at, 'Comparisons cannot be chained. Join them with "and", as in a < b and b < c.');
  }
  return comparison ?? subject;
}

function parseTestOf(cursor: Cursor, subject: Expression): Expression | undefined {
  if (COMPARISONS.includes(cursor.next.key)) return cursor.call(cursor.take().key, [subject, parseJoin(cursor)]);
  if (!cursor.accept('not')) return parseInOrBetween(cursor, subject);
  const test = parseInOrBetween(cursor, subject);
  if (test) return cursor.call('not', [test]);
  const hint = cursor.next.key === 'null' ? 'Did you mean "is not null"?' : cursor.hintAfterValue();
  throw cursor.unexpected('"in" or "between"', hint);
}

function parseInOrBetween(cursor: Cursor, subject: Expression): Expression | undefined {
  if (cursor.accept('in')) {
    if (!cursor.accept('(')) throw cursor.unexpected('"("', 'Put the items in round brackets, as in x in (1, 2).');
    return cursor.call('in', [subject, ...parseList(cursor, parseOr)]);
  }
  if (!cursor.accept('between')) return undefined;
  const low = parseJoin(cursor);
  cursor.expect('and');
  return cursor.call('between', [subject, low, parseJoin(cursor)]);
}

function parseJoin(cursor: Cursor): Expression {
  return parseChain(cursor, ['||'], parseSum);
}

function parseSum(cursor: Cursor): Expression {
  return parseChain(cursor, ['+', '-'], parseProduct);
}

function parseProduct(cursor: Cursor): Expression {
  return parseChain(cursor, ['*', '/', '%'], parseSigned);
}

function parseSigned(cursor: Cursor): Expression {
  if (cursor.next.key !== '-' && cursor.next.key !== '+') return parseOperand(cursor, parseOr);
  const isMinus = cursor.take().key === '-';
  const operand = cursor.nested(parseSigned);
  // A signed number stays a plain value, so that `x = -1` is seen to be an equality.
  if (operand.kind === 'value' && typeof operand.value === 'number') {
    return isMinus ? { kind: 'value', value: 0 - operand.value } : operand;
  }
  return isMinus ? cursor.call('negate', [operand]) : cursor.call('+', [{ kind: 'value', value: 0 }, operand]);
}

function parseConditions(cursor: Cursor, word: string, parsePart: ParseInner): Expression {
  const parts = [parsePart(cursor)];
  while (cursor.accept(word)) parts.push(parsePart(cursor));
  return parts.length === 1 ? parts[0]! : cursor.call(word, parts);
}

function parseChain(cursor: Cursor, symbols: readonly string[], parsePart: ParseInner): Expression {
  let left = parsePart(cursor);
  while (symbols.includes(cursor.next.key)) left = cursor.call(cursor.take().key, [left, parsePart(cursor)]);
  return left;
}
