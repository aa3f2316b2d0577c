import { limitExceeded } from '../errors.js';
import { LiveIndex } from '../indexes/live-index.js';
import type { Selection } from '../indexes/selection.js';
import type { Reading } from '../read/reading.js';

/** Throws if the indexes have outgrown their memory budget. */
export type RequireMemory = () => void;

/** An index whose size depends on how many groups it finds, so that its build must be able to give up halfway. */
export abstract class BudgetedIndex extends LiveIndex {
  protected scanWithin(selection: Selection, requireMemory: RequireMemory): void {
    this.startScan(selection, (slots, count) => {
      this.enterAll(slots, count);
      this.noteResize();
      requireMemory();
    });
  }
}

export function memoryCheckOf({ engine: { indexes }, limits }: Reading): RequireMemory {
  const maxBytes = limits?.maxIndexBytes ?? Infinity;
  return () => {
    if (indexes.bytes > maxBytes) indexes.dropAllIdle();
    if (indexes.bytes <= maxBytes) return;
    throw limitExceeded(
      'maxIndexBytes',
      'The groups of this outline do not fit beside the indexes in use. Group by columns with fewer different values, or narrow the view.',
    );
  };
}
