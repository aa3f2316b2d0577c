import { defaultEngineLimits } from '../../src/engine/limits.js';
import { NOT_READY, Reading } from '../../src/engine/read/reading.js';
import { refineQuery, wholeTable } from '../../src/engine/read/view-query.js';
import { ViewReader } from '../../src/engine/read/view-reader.js';
import { Database } from '../../src/index.js';
import { engineOf } from '../../src/library/database.js';

/** A table with one row for each item, under ids from 0. An item that is no object is the cell `x`. */
export function tableOf(items, database = new Database()) {
  const table = database.table();
  table.addRows(items.map((x, at) => ({ rowId: String(at), columns: x?.constructor === Object ? x : { x } })));
  const cells = (options, window = {}) =>
    table
      .view()
      .query(options)
      .rows(window)
      .map((row) => row.columns.x);
  return { database, table, cells };
}

/** Reads as the server does, and counts the pauses. */
export function readPausing(database, options, read, { viewer, limits, atPause }: any = {}) {
  const query = refineQuery(wholeTable('default'), options, defaultEngineLimits);
  const readings: Reading[] = [];
  for (let pauses = 0; ;) {
    const reading = new Reading(engineOf(database)!, true, limits, viewer);
    readings.push(reading);
    try {
      const answer = read(new ViewReader(reading, query));
      for (const each of readings) each.release();
      return { answer, pauses };
    } catch (error) {
      if (error !== NOT_READY) throw error;
      for (const _pause of reading.buildAwaited()) {
        pauses++;
        atPause?.();
      }
    }
  }
}

export const everyRow = (view) => view.rows({ offset: 0, limit: Infinity });
