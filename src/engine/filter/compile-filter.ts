import { toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { valueIn } from '../values/row.js';
import { type CellTest, type RowPredicate, cellTestsOf, containsWord, passes } from './cell-test.js';
import { type Filter, searchWords } from './filter.js';

/** Where a compiled filter finds its cells: in a table's columns, or in one loose row. */
export interface CellSource {
  inColumn(name: string, test: CellTest): RowPredicate;
  inAnyColumn(test: CellTest): RowPredicate;
}

interface Part {
  holds: RowPredicate;
  cost: number;
}

const SEARCH_COST = 50;

export function compileFilter(filter: Filter, source: CellSource): RowPredicate {
  return allOf(partsOf(filter, source)).holds;
}

export function rowMatches(filter: Filter, columns: Columns): boolean {
  const holds = compileFilter(filter, {
    inColumn: (name, test) => () => {
      const value = valueIn(columns, name);
      return passes(test, value === undefined ? undefined : toCell(value));
    },
    inAnyColumn: (test) => () => Object.values(columns).some((value) => passes(test, toCell(value))),
  });
  return holds(0);
}

/** Everything that must hold. Nested `and`s are flattened, so that their tests are ordered together. */
function partsOf(filter: Filter, source: CellSource): Part[] {
  const parts: Part[] = [
    ...cellTestsOf(filter).map(({ test, cost }) => ({ holds: source.inColumn(filter.column!, test), cost })),
    ...searchWords(filter).map((word) => ({ holds: source.inAnyColumn(containsWord(word)), cost: SEARCH_COST })),
    ...(filter.and ?? []).flatMap((nested) => partsOf(nested, source)),
  ];
  if (filter.or)
    parts.push(
      junction(
        filter.or.map((nested) => allOf(partsOf(nested, source))),
        true,
      ),
    );
  if (filter.not) {
    const { holds, cost } = allOf(partsOf(filter.not, source));
    parts.push({ holds: (slot) => !holds(slot), cost: cost + 4 });
  }
  return parts;
}

function allOf(parts: readonly Part[]): Part {
  return junction(parts, false);
}

/** Tries the parts from cheap to dear, until one gives `decisive`: true for "or", false for "and". */
function junction(parts: readonly Part[], decisive: boolean): Part {
  if (parts.length === 1) return parts[0]!;
  const predicates = parts.toSorted((a, b) => a.cost - b.cost).map((part) => part.holds);
  return {
    holds: (slot) => {
      for (let at = 0; at < predicates.length; at++) if (predicates[at]!(slot) === decisive) return decisive;
      return !decisive;
    },
    cost: parts.reduce((total, part) => total + part.cost, 0),
  };
}
