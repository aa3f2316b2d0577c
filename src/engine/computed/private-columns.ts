import type { IndexCache } from '../indexes/index-cache.js';
import { runNow } from '../steps.js';
import { Agenda } from './agenda.js';
import type { ComputedColumn } from './computed-column.js';
import { MOST_WORK_IN_ONE_GO, Meter } from './meter.js';

const MOST_BYTES_IN_ONE_GO = 16 * 2 ** 20;

/** Keeps up the columns that calls compute for themselves. They are caches, so they never refuse or hold up a commit. */
export class PrivateColumns {
  readonly agenda = new Agenda<ComputedColumn>();
  readonly #indexes: IndexCache;

  constructor(indexes: IndexCache) {
    this.#indexes = indexes;
  }

  /** A column that has too much to do is dropped, and its readers build it again, with pauses. */
  catchUp(): void {
    for (let column = this.agenda.takeNext(); column; column = this.agenda.takeNext()) {
      if (!column.isUsable || !this.#update(column) || column.isTooLarge) this.#indexes.drop(column);
    }
  }

  #update(column: ComputedColumn): boolean {
    try {
      const steps = column.catchUp(new Meter(MOST_BYTES_IN_ONE_GO, MOST_WORK_IN_ONE_GO));
      if (steps) runNow(steps);
      return true;
    } catch {
      return false;
    }
  }
}
