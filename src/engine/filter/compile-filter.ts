import { toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { valueIn } from '../values/row.js';
import { type CellTest, cellTestsOf, containsWord, passes } from './cell-test.js';
import { type Filter, searchWords } from './filter.js';
import { type RowList, type RowTest, rowTest } from './row-test.js';

/** Where a compiled filter finds its cells: in a table's columns, or in one loose row. */
export interface CellSource {
  inColumn(name: string, test: CellTest): RowTest;
  inAnyColumn(test: CellTest): RowTest;
}

interface Part {
  test: RowTest;
  cost: number;
}

const SEARCH_COST = 50;

export function compileFilter(filter: Filter, source: CellSource): RowTest {
  return allOf(partsOf(filter, source)).test;
}

export function rowMatches(filter: Filter, columns: Columns): boolean {
  const compiled = compileFilter(filter, {
    inColumn: (name, test) => {
      const value = valueIn(columns, name);
      return rowTest(() => passes(test, value === undefined ? undefined : toCell(value)));
    },
    inAnyColumn: (test) => rowTest(() => Object.values(columns).some((value) => passes(test, toCell(value)))),
  });
  return compiled.holds(0);
}

/** Everything that must hold. Nested `and`s are flattened, so that their tests are ordered together. */
function partsOf(filter: Filter, source: CellSource): Part[] {
  const parts: Part[] = [
    ...cellTestsOf(filter).map(({ test, cost }) => ({ test: source.inColumn(filter.column!, test), cost })),
    ...searchWords(filter).map((word) => ({ test: source.inAnyColumn(containsWord(word)), cost: SEARCH_COST })),
    ...(filter.and ?? []).flatMap((nested) => partsOf(nested, source)),
  ];
  if (filter.or) parts.push(anyOf(filter.or.map((nested) => allOf(partsOf(nested, source)))));
  if (filter.not) {
    const { test, cost } = allOf(partsOf(filter.not, source));
    parts.push({ test: rowTest((slot) => !test.holds(slot)), cost: cost + 4 });
  }
  return parts;
}

function allOf(parts: readonly Part[]): Part {
  if (parts.length === 1) return parts[0]!;
  const { tests, cost } = cheapestFirst(parts);
  return { test: new AllOf(tests), cost };
}

class AllOf implements RowTest {
  readonly #tests: readonly RowTest[];

  constructor(tests: readonly RowTest[]) {
    this.#tests = tests;
  }

  holds(slot: number): boolean {
    for (const test of this.#tests) if (!test.holds(slot)) return false;
    return true;
  }

  among(rows: RowList): RowList {
    return this.#tests.reduce((passing, test) => test.among(passing), rows);
  }
}

function anyOf(parts: readonly Part[]): Part {
  const { tests, cost } = cheapestFirst(parts);
  return { test: rowTest((slot) => tests.some((each) => each.holds(slot))), cost };
}

function cheapestFirst(parts: readonly Part[]): { tests: RowTest[]; cost: number } {
  return {
    tests: parts.toSorted((a, b) => a.cost - b.cost).map((part) => part.test),
    cost: parts.reduce((total, part) => total + part.cost, 0),
  };
}
