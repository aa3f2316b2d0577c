import type { DefinedTable } from '../defined-table.js';
import { passes } from '../filter/cell-test.js';
import { compileFilter } from '../filter/compile-filter.js';
import type { Filter } from '../filter/filter.js';
import { type RowPredicate, rowTest } from '../filter/row-test.js';
import type { Caller } from './caller.js';

/** Tests stored rows, one at a time and as the caller sees them. `name` is the filter's argument. */
export function conditionOf(filter: Filter, name: string, table: DefinedTable, caller: Caller): RowPredicate {
  const { store } = table;
  const hidden = caller.hiddenIn(table.name);
  const compiled = compileFilter(filter, {
    inColumn: (column, test) =>
      rowTest((slot) => passes(test, hidden.has(column) ? undefined : store.columns.get(column)?.cell(slot))),
    inAnyColumn: (test) =>
      rowTest((slot) =>
        store.projection
          .fields(store.shapeAt(slot))
          .some((field) => !hidden.has(field.name) && passes(test, field.cells.cell(slot))),
      ),
    inExpression({ expression }) {
      const evaluate = caller.expression(table, expression!, `${name}.expression`, 'filter');
      return rowTest((slot) => evaluate(slot) === true);
    },
  });
  return (slot) => compiled.holds(slot);
}
