import type { Fold } from '../indexes/equality-key.js';
import { type Cell, cellText } from '../values/cell.js';
import type { Json } from '../values/json.js';
import { lowerCase } from '../values/letter-case.js';
import { comparerTo, numberWithText, textOf } from '../values/text.js';
import { type Filter, RANGE_TESTS } from './filter.js';

/** A test of one cell, split by kind so that a scan neither boxes numbers nor makes their text. */
export interface CellTest {
  readonly missing: boolean;
  readonly null: boolean;
  readonly number: (cell: number) => boolean;
  /** No number outside these passes, which a scan can tell without a call. */
  readonly lowest?: number;
  readonly highest?: number;
  /** For every other value, given its text. */
  readonly text: (text: string) => boolean;
}

const unchanged: Fold = (text) => text;

export const RANGE_HOLDS = {
  lt: (order: number): boolean => order < 0,
  lte: (order: number): boolean => order <= 0,
  gt: (order: number): boolean => order > 0,
  gte: (order: number): boolean => order >= 0,
};

/** The cell tests of one filter, each with a guess at its cost: lower is cheaper or passes fewer rows. */
export function cellTestsOf(filter: Filter): { test: CellTest; cost: number }[] {
  const fold = filter.ignoreCase ? lowerCase : unchanged;
  const tests: { test: CellTest; cost: number }[] = [];
  if (filter.eq !== undefined) tests.push({ test: equalsOne(filter.eq, fold), cost: 1 });
  if (filter.in !== undefined) tests.push({ test: equalsOneOf(filter.in, fold), cost: 2 });
  for (const name of RANGE_TESTS) {
    const bound = filter[name];
    if (bound !== undefined)
      tests.push({ test: inRange(RANGE_HOLDS[name], bound, fold), cost: typeof bound === 'number' ? 3 : 6 });
  }
  if (filter.hasValue !== undefined) tests.push({ test: hasValue(filter.hasValue), cost: 4 });
  if (filter.ne !== undefined) tests.push({ test: differsFrom(filter.ne, fold), cost: 5 });
  if (filter.startsWith !== undefined) {
    const prefix = fold(filter.startsWith);
    tests.push({ test: byText((text) => fold(text).startsWith(prefix)), cost: 6 });
  }
  if (filter.contains !== undefined) {
    const part = fold(filter.contains);
    tests.push({ test: byText((text) => fold(text).includes(part)), cost: 8 });
  }
  return tests;
}

/** One word of a search, in lower case. */
export function containsWord(word: string): CellTest {
  const test = byText((text) => lowerCase(text).includes(word));
  return /^[\d.e+-]+$/.test(word) ? test : { ...test, number: () => false };
}

export function passes(test: CellTest, cell: Cell | undefined): boolean {
  if (cell === undefined) return test.missing;
  if (cell === null) return test.null;
  return typeof cell === 'number' ? test.number(cell) : test.text(cellText(cell));
}

export function byText(text: (text: string) => boolean): CellTest {
  return { missing: false, null: false, number: (cell) => text(String(cell)), text };
}

/** Equality is by text, except that null equals null alone. */
function equalsOneOf(operands: readonly Json[], fold: Fold): CellTest {
  const texts = new Set(operands.filter((operand) => operand !== null).map((operand) => fold(textOf(operand))));
  const numbers = new Set([...texts].map(numberWithText).filter((number) => number !== undefined));
  return {
    missing: false,
    null: operands.includes(null),
    number: (cell) => numbers.has(cell),
    lowest: [...numbers].reduce((a, b) => Math.min(a, b), Infinity),
    highest: [...numbers].reduce((a, b) => Math.max(a, b), -Infinity),
    text: (text) => texts.has(fold(text)),
  };
}

/** As `equalsOneOf`, without the memory that its sets take. */
function equalsOne(operand: Json, fold: Fold): CellTest {
  const wanted = operand === null ? undefined : fold(textOf(operand));
  const number = wanted === undefined ? undefined : numberWithText(wanted);
  return {
    missing: false,
    null: operand === null,
    number: (cell) => cell === number,
    lowest: number ?? Infinity,
    highest: number ?? -Infinity,
    text: (text) => fold(text) === wanted,
  };
}

function differsFrom(operand: Json, fold: Fold): CellTest {
  const equals = equalsOne(operand, fold);
  return {
    missing: false,
    null: !equals.null,
    number: (cell) => !equals.number(cell),
    text: (text) => !equals.text(text),
  };
}

/** `holds` is given the sign of the cell's order against the bound. */
export function inRange(holds: (order: number) => boolean, bound: number | string, fold: Fold): CellTest {
  if (typeof bound === 'number') {
    const [below, at, above] = [holds(-1), holds(0), holds(1)];
    return {
      missing: false,
      null: false,
      number: (cell) => (cell < bound ? below : cell > bound ? above : at),
      lowest: below ? -Infinity : bound,
      highest: above ? Infinity : bound,
      text: () => false,
    };
  }
  const compare = comparerTo(fold(bound));
  return byText((text) => holds(compare(fold(text))));
}

export function numberBetween(lowest: number, highest: number): CellTest {
  const number = (cell: number): boolean => cell >= lowest && cell <= highest;
  return { missing: false, null: false, number, lowest, highest, text: () => false };
}

function hasValue(wanted: boolean): CellTest {
  return { missing: !wanted, null: !wanted, number: () => wanted, text: () => wanted };
}
