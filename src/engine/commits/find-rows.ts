import type { RowCommand, Stamp } from '../commands/command.js';
import type { DefinedTable } from '../defined-table.js';
import { type Filter, hasExpression } from '../filter/filter.js';
import { type Sight, bindExpression } from '../formulas/bind.js';
import { NO_LINKS } from '../definitions/links.js';
import { toFilter } from '../formulas/to-filter.js';
import { sightOf } from '../formulas/viewer.js';
import { readInSteps } from '../read/read-in-steps.js';
import type { Reading } from '../read/reading.js';
import { wholeTable } from '../read/view-query.js';
import { EVERY_ROW, ViewReader } from '../read/view-reader.js';
import type { Steps } from '../steps.js';
import { viewerOf } from './caller.js';

export const NO_SLOTS: Int32Array = new Int32Array(0);

/**
 * Whether `findRows` gives the very rows that pass. Otherwise it gives more, and the commit tests
 * each: expressions must be evaluated where their work is counted, whatever a server has cached.
 */
export function findsExactly(where: Filter, stamp: Stamp): boolean {
  return stamp.role === undefined && !hasExpression(where);
}

/** The rows that a command's `where` may match, in insertion order. */
export function* findRows(engine: Reading['engine'], command: RowCommand & { stamp?: Stamp }): Steps<Int32Array> {
  const table = 'where' in command ? engine.tables.get(command.table) : undefined;
  if (!table || !('where' in command)) return NO_SLOTS;
  const { stamp = {} } = command;
  const sight = sightOf(viewerOf(stamp), (name) => engine.tables.get(name)?.plan);
  const rule = sight(table.name)?.rows;
  const where = findsExactly(command.where, stamp)
    ? [command.where]
    : [cellTestsIn(command.where, table, sight), ...(rule ? [toFilter(rule, () => ({}))] : [])];
  return yield* readInSteps(engine, (reading) =>
    new ViewReader(reading, { ...wholeTable(table.name), where }).slots(EVERY_ROW),
  );
}

/** A filter of plain cell tests that passes at least the rows that `filter` does. */
function cellTestsIn(filter: Filter, table: DefinedTable, sight: Sight): Filter {
  const { expression, and = [], or, not: _not, search: _search, ...own } = filter;
  const parts = and.map((nested) => cellTestsIn(nested, table, sight));
  if (own.column !== undefined && !sight(table.name)?.hidden.has(own.column)) parts.push(own);
  if (or) parts.push({ or: or.map((nested) => cellTestsIn(nested, table, sight)) });
  if (expression !== undefined) {
    const scope = { links: table.family?.plan.links ?? NO_LINKS, table: table.name, sight };
    parts.push(toFilter(bindExpression(expression, 'where.expression', scope), () => ({})));
  }
  return { and: parts };
}
