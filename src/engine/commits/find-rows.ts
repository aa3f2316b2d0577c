import type { RowCommand, Stamp } from '../commands/command.js';
import type { Engine } from '../engine.js';
import type { Filter } from '../filter/filter.js';
import { NOT_READY, Reading } from '../read/reading.js';
import { EVERY_ROW, ViewReader } from '../read/view-reader.js';
import type { Steps } from '../steps.js';
import { NO_COLUMN } from '../storage/column-set.js';

export const NO_SLOTS: Int32Array = new Int32Array(0);

/** Whether `findRows` gives the very rows that pass. Otherwise it gives more, and each must be tested. */
export function findsExactly(_where: Filter, stamp: Stamp): boolean {
  return stamp.role === undefined;
}

/** The rows that a command's `where` may match, in insertion order. */
export function* findRows(engine: Engine, command: RowCommand & { stamp?: Stamp }): Steps<Int32Array> {
  if (!('where' in command)) return NO_SLOTS;
  const where = findsExactly(command.where, command.stamp ?? {}) ? [command.where] : [];
  const query = { table: command.table, view: NO_COLUMN, where, orderBy: [] };
  const readings: Reading[] = [];
  try {
    for (;;) {
      const reading = new Reading(engine, readings.length < 8);
      readings.push(reading);
      try {
        return new ViewReader(reading, query).slots(EVERY_ROW);
      } catch (error) {
        if (error !== NOT_READY) throw error;
      }
      yield* reading.buildAwaited();
    }
  } finally {
    for (const reading of readings) reading.release();
  }
}
