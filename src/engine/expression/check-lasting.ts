import { checkString } from '../arguments.js';
import type { RowcastError } from '../errors.js';
import { expressionError } from './expression-error.js';
import { parseExpression } from './parse.js';
import { type CallerValue, type Expression, leavesOf } from './tree.js';

/** For an expression whose result is kept up, and so may use neither `now()` nor `claim()`. */
export function checkLastingExpression(value: unknown, name: string): string {
  const text = checkString(value, name);
  const check = (expression: Expression): void => {
    for (const leaf of leavesOf(expression)) {
      if (leaf.kind === 'claim' || leaf.kind === 'now') throw wouldGoStale(text, name, leaf);
      if (leaf.kind === 'rollUp' && leaf.filter) check(leaf.filter);
    }
  };
  check(parseExpression(text, name));
  return text;
}

export function wouldGoStale(text: string, name: string, { kind, at }: CallerValue): RowcastError {
  const places = kind === 'now' ? 'defaults and compute' : 'defaults, compute and access rules';
  return expressionError(
    text,
    name,
    at,
    `${kind}() is allowed only in ${places}, since elsewhere its result would go stale.`,
  );
}
