import { limitExceeded } from '../errors.js';
import { MAX_EXPRESSION_LENGTH } from './limits.js';
import { Cursor } from './syntax/cursor.js';
import { parseOr } from './syntax/operators.js';
import type { Expression } from './tree.js';

/** `name` is the argument that holds the text, for messages. */
export function parseExpression(text: string, name: string): Expression {
  if (text.length > MAX_EXPRESSION_LENGTH) {
    const problem = `${name} has ${text.length} characters. Use at most ${MAX_EXPRESSION_LENGTH}.`;
    throw limitExceeded('maxExpressionLength', problem);
  }
  const cursor = new Cursor(text, name);
  const expression = parseOr(cursor);
  if (cursor.next.kind === 'end') return expression;
  throw cursor.unexpected('an operator', cursor.next.key === ')' ? 'No bracket is open.' : cursor.hintAfterValue());
}
