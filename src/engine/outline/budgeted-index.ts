import { limitExceeded } from '../errors.js';
import { LiveIndex } from '../indexes/live-index.js';
import type { Selection } from '../indexes/selection.js';
import type { Reading } from '../read/reading.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';

/** Throws if the indexes have outgrown their memory budget. */
export type RequireMemory = () => void;

/** Putting a new group in its place takes about as long as entering this many rows. */
const ROWS_PER_NEW_GROUP = 8;

/**
 * An index whose cost depends on how many groups it finds, and not just on its rows. So its scan can
 * pause after any row, and gives up halfway if memory runs out.
 */
export abstract class BudgetedIndex extends LiveIndex {
  /** The scan has yet to read these slots, so writes to them are ignored. */
  #unreadFrom = 0;
  #unreadTo = 0;
  #workSincePause = 0;

  override beforeWrite(slot: number, parentMoves: boolean): void {
    if (slot < this.#unreadFrom || slot >= this.#unreadTo) super.beforeWrite(slot, parentMoves);
  }

  override afterWrite(slot: number, parentMoves: boolean): void {
    if (slot < this.#unreadFrom || slot >= this.#unreadTo) super.afterWrite(slot, parentMoves);
  }

  protected scanWithin(selection: Selection, requireMemory: RequireMemory): void {
    this.#unreadTo = this.store.slotCount;
    this.startBuild(this.#scan(selection, requireMemory));
  }

  protected noteNewGroup(): void {
    if (this.isBuilding) this.#workSincePause += ROWS_PER_NEW_GROUP;
  }

  *#scan(selection: Selection, requireMemory: RequireMemory): Steps {
    const slots = new Int32Array(Math.min(HEAVY_SLICE, this.#unreadTo));
    for (;;) {
      this.#workSincePause = 0;
      while (this.#unreadFrom < this.#unreadTo && this.#workSincePause < HEAVY_SLICE) this.#readSome(selection, slots);
      this.noteResize();
      requireMemory();
      if (this.#unreadFrom === this.#unreadTo) return;
      yield;
    }
  }

  #readSome(selection: Selection, slots: Int32Array): void {
    const to = Math.min(this.#unreadTo, this.#unreadFrom + slots.length);
    const count = selection.listSlots(this.#unreadFrom, to, slots);
    let at = 0;
    for (; at < count && this.#workSincePause++ < HEAVY_SLICE; at++) this.enter(slots[at]!);
    this.#unreadFrom = at < count ? slots[at]! : to;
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
