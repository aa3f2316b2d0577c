import type { Cell } from '../../values/cell.js';
import { type Builder, binary, finite, unary } from '../evaluator.js';

export const ARITHMETIC_OPERATORS: Record<string, Builder> = {
  '+': binary((left, right) => (slot) => add(left(slot), right(slot))),
  '-': binary((left, right) => (slot) => subtract(left(slot), right(slot))),
  '*': binary((left, right) => (slot) => multiply(left(slot), right(slot))),
  '/': binary((left, right) => (slot) => divide(left(slot), right(slot))),
  '%': binary((left, right) => (slot) => remainder(left(slot), right(slot))),
  negate: unary((cell) => subtract(0, cell)),
};

function add(a: Cell, b: Cell): Cell {
  return typeof a === 'number' && typeof b === 'number' ? finite(a + b) : null;
}

function subtract(a: Cell, b: Cell): Cell {
  return typeof a === 'number' && typeof b === 'number' ? finite(a - b) : null;
}

function multiply(a: Cell, b: Cell): Cell {
  return typeof a === 'number' && typeof b === 'number' ? finite(a * b) : null;
}

function divide(a: Cell, b: Cell): Cell {
  return typeof a === 'number' && typeof b === 'number' ? finite(a / b) : null;
}

function remainder(a: Cell, b: Cell): Cell {
  return typeof a === 'number' && typeof b === 'number' ? finite(a % b) : null;
}
