import { columnFor } from '../computed/column-maker.js';
import type { Engine } from '../engine.js';
import { privateKeeper } from '../lens/private-keeper.js';
import { expiryOf } from '../rules/expiry.js';
import type { Steps } from '../steps.js';
import { readInSteps } from './read-in-steps.js';
import { wholeTable } from './view-query.js';
import { ViewReader } from './view-reader.js';

/** The ids of the oldest rows that have outlived the table's `keep`. An order by time stays in the cache, so each look is short. */
export function findExpired(engine: Engine, name: string, now: number, limit: number): Steps<string[]> {
  return readInSteps(engine, (reading) => {
    const table = engine.tables.get(name);
    const expiry = expiryOf(table?.definition, now);
    if (!table || !expiry) return [];
    const times = columnFor(privateKeeper(reading, table), name, expiry.time).column;
    const orderBy = [{ column: times.name, ascending: true, compare: 'NUMBER' } as const];
    const view = new ViewReader(reading, { ...wholeTable(name), orderBy });
    const hasExpired = (slot: number): boolean => times.number(slot) < expiry.before;
    if (!view.slots({ offset: 0, limit: 1 }).some(hasExpired)) return [];
    return Array.from(view.slots({ offset: 0, limit }).filter(hasExpired), (slot) => table.store.rowIdAt(slot));
  });
}
