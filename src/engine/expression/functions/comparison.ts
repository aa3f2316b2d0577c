import { type Cell, cellText } from '../../values/cell.js';
import { compareText } from '../../values/text.js';
import { type Builder, type FunctionDefinition, binary, ternary } from '../evaluator.js';

export const COMPARISON_OPERATORS: Record<string, Builder> = {
  '=': binary((left, right) => (slot) => equals(left(slot), right(slot))),
  '<>': binary((left, right) => (slot) => not(equals(left(slot), right(slot)))),
  '<': binary((left, right) => (slot) => isLess(left(slot), right(slot))),
  '>': binary((left, right) => (slot) => isLess(right(slot), left(slot))),
  '<=': binary((left, right) => (slot) => not(isLess(right(slot), left(slot)))),
  '>=': binary((left, right) => (slot) => not(isLess(left(slot), right(slot)))),
  between: ternary(isBetween),
};

export const COMPARISON_FUNCTIONS: Record<string, FunctionDefinition> = {
  least: extreme('least', isLess),
  greatest: extreme('greatest', (a, b) => isLess(b, a)),
  nullif: {
    usage: 'nullif(value, unwanted)',
    fewest: 2,
    most: 2,
    build: ternary((value, unwanted) => (equals(value, unwanted) ? null : value)),
  },
};

/** By text. Two numbers, or two booleans, have the same text only if they are the same. */
export function equals(a: Cell, b: Cell): boolean | null {
  if (a === null || b === null) return null;
  return typeof a === typeof b && typeof a !== 'object' ? a === b : cellText(a) === cellText(b);
}

export function not(cell: Cell): boolean | null {
  return typeof cell === 'boolean' ? !cell : null;
}

function isLess(a: Cell, b: Cell): boolean | null {
  if (typeof a === 'number') return typeof b === 'number' ? a < b : null;
  return typeof a === 'string' && typeof b === 'string' ? compareText(a, b) < 0 : null;
}

function isBetween(subject: Cell, low: Cell, high: Cell = null): boolean | null {
  const isBelow = isLess(subject, low);
  const isAbove = isLess(high, subject);
  if (isBelow || isAbove) return false;
  return isBelow === null || isAbove === null ? null : true;
}

function extreme(name: string, beats: (a: Cell, b: Cell) => boolean | null): FunctionDefinition {
  const build: Builder = (args) => (slot) => {
    let best: Cell = null;
    for (const arg of args) {
      const cell = arg(slot);
      if (cell === null) continue;
      // The first value meets itself, which shows whether its kind has an order.
      const wins = beats(cell, (best ??= cell));
      if (wins === null) return null;
      if (wins) best = cell;
    }
    return best;
  };
  return { usage: `${name}(value, …)`, fewest: 1, most: Infinity, build };
}
