import type { Cell } from '../../values/cell.js';
import { type Evaluator, type FunctionDefinition, finite, ofOne } from '../evaluator.js';
import { trim } from '../white-space.js';
import { round } from './round.js';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

export const NUMBER_FUNCTIONS: Record<string, FunctionDefinition> = {
  abs: ofNumber('abs', Math.abs),
  floor: ofNumber('floor', Math.floor),
  ceil: ofNumber('ceil', Math.ceil),
  // IEEE 754 fixes a square root to the last bit, which it doesn't do for powers and logarithms.
  sqrt: ofNumber('sqrt', Math.sqrt),
  round: { usage: 'round(number[, digits])', fewest: 1, most: 2, build: buildRound },
  number: ofOne('number(value)', toNumber),
};

function ofNumber(name: string, apply: (number: number) => number): FunctionDefinition {
  return ofOne(`${name}(number)`, (cell) => (typeof cell === 'number' ? finite(apply(cell)) : null));
}

function buildRound([subject, places]: readonly Evaluator[]): Evaluator {
  return (slot) => {
    const number = subject!(slot);
    const digits = places ? places(slot) : 0;
    return typeof number === 'number' && isWhole(digits) ? finite(round(number, digits)) : null;
  };
}

function toNumber(cell: Cell): Cell {
  if (typeof cell !== 'string') return typeof cell === 'number' ? cell : null;
  const text = trim(cell);
  return DECIMAL.test(text) ? finite(Number(text)) : null;
}

export function isWhole(cell: Cell): cell is number {
  return Number.isInteger(cell);
}
