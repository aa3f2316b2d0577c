import { type CellTest, cellTestsOf, containsWord } from './cell-test.js';
import { type Filter, type SearchedColumns, searchWords } from './filter.js';
import { type RowList, type RowTest, rowTest } from './row-test.js';

/** Where a compiled filter finds its cells: for an index, or for a commit. */
export interface CellSource {
  inColumn(name: string, test: CellTest): RowTest;
  inAnyColumn(test: CellTest, scope: SearchedColumns | undefined): RowTest;
  /** For a filter that has an `expression` or a `formula`. */
  inExpression(filter: Filter): RowTest;
}

interface Part {
  test: RowTest;
  cost: number;
}

const EXPRESSION_COST = 20;
const SEARCH_COST = 50;

export function compileFilter(filter: Filter, source: CellSource): RowTest {
  return allOf(partsOf(filter, source)).test;
}

/** Everything that must hold. Nested `and`s are flattened, so that their tests are ordered together. */
function partsOf(filter: Filter, source: CellSource): Part[] {
  const parts: Part[] = [
    ...cellTestsOf(filter).map(({ test, cost }) => ({ test: source.inColumn(filter.column!, test), cost })),
    ...searchWords(filter).map((word) => ({
      test: source.inAnyColumn(containsWord(word), filter.searchScope),
      cost: SEARCH_COST,
    })),
    ...(filter.and ?? []).flatMap((nested) => partsOf(nested, source)),
  ];
  if (filter.expression !== undefined || filter.formula)
    parts.push({ test: source.inExpression(filter), cost: EXPRESSION_COST });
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
