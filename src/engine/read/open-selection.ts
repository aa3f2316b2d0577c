import type { Filter } from '../filter/filter.js';
import { FilteredRows } from '../indexes/filtered-rows.js';
import { AllRows, type Selection } from '../indexes/selection.js';
import type { TableState } from '../table.js';
import { planSelection } from './plan-selection.js';
import type { Reading } from './reading.js';

/** Finds or builds the selection of the rows that pass all `filters`, and holds it. */
export function openSelection(reading: Reading, table: TableState, filters: Filter[]): Selection {
  const key = [...new Set(filters.map((filter) => JSON.stringify(filter)))]
    .filter((json) => json !== '{}')
    .toSorted()
    .join();
  if (key === '') return reading.use(table, key, () => new AllRows(table.store));
  const filter = filters.length === 1 ? filters[0]! : { and: filters };
  // Planning may hold an index and wait for it, so it cannot happen while the cache makes another.
  const plan = table.childByKey.has(key) ? undefined : planSelection(reading, table, filter);
  return reading.finish(reading.use(table, key, () => new FilteredRows(table.store, filter, plan!)));
}
