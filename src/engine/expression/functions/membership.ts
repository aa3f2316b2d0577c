import { type Cell, cellText } from '../../values/cell.js';
import { numberWithText } from '../../values/text.js';
import type { Evaluator } from '../evaluator.js';
import { equals } from './comparison.js';
import { itemsOf } from './json.js';

/** `subject in (items)`. Constant items go into sets, so a long list costs a row no more than a short one. */
export function buildIn(args: readonly Evaluator[], constants: readonly (Cell | undefined)[]): Evaluator {
  const subject = args[0]!;
  const varying = args.filter((_, at) => at > 0 && constants[at] === undefined);
  const fixed = constants.slice(1).flatMap((item) => (item === undefined ? [] : itemsOf(item)));
  const texts = new Set(fixed.filter((item) => item !== null).map(cellText));
  const numbers = new Set([...texts].map(numberWithText));
  const withNoMatch = fixed.includes(null) ? null : false;

  return (slot) => {
    const cell = subject(slot);
    if (cell === null) return null;
    if (typeof cell === 'number' ? numbers.has(cell) : texts.has(cellText(cell))) return true;
    let result = withNoMatch;
    for (const evaluate of varying) {
      for (const item of itemsOf(evaluate(slot))) {
        if (item === null) result = null;
        else if (equals(cell, item)) return true;
      }
    }
    return result;
  };
}
