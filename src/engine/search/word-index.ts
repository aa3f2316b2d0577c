import { LiveIndex } from '../indexes/live-index.js';
import { SlotSet } from '../indexes/slot-set.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { Cell } from '../values/cell.js';
import type { Postings } from './postings.js';
import { PostingsBuilder } from './postings-builder.js';
import { type SearchScope, SearchedColumns } from './searched-columns.js';

const CHARACTERS_BETWEEN_PAUSES = 50_000;
const CHARACTERS_PER_CELL = 8;

/** Numbers change most often and few searches need them, so they have an index of their own. */
export type CellKind = 'texts' | 'numbers';

/**
 * The words of a table's cells, shared by all searches of one scope. A write only marks its row as
 * stale. Searches read the stale rows themselves, until that has cost as much as a new index would.
 */
export class WordIndex extends LiveIndex {
  /** Undefined during the build, and for good if it does not fit in memory. */
  postings: Postings | undefined = undefined;
  readonly #columns: SearchedColumns;
  readonly #kind: CellKind;
  readonly #stale: SlotSet;
  #staleReads = 0;
  #wordBytes = 0;

  constructor(store: RowStore, scope: SearchScope, kind: CellKind, fits: (bytes: number) => boolean) {
    super(store);
    this.#columns = new SearchedColumns(store, scope);
    this.#kind = kind;
    this.#stale = new SlotSet(store);
    this.startBuild(this.#build(store.slotCount, fits));
  }

  get bytes(): number {
    return this.#wordBytes + this.#stale.bytes;
  }

  get isOutworn(): boolean {
    return this.#staleReads > this.store.count;
  }

  /** For a search that is going to read them. */
  listStale(): Int32Array {
    const slots = new Int32Array(this.#stale.count);
    this.#staleReads += this.#stale.listSlots(0, this.store.slotCount, slots);
    return slots;
  }

  override beforeWrite(slot: number, whole: boolean): void {
    if (whole || this.#changesIndexedCell(slot)) this.enter(slot);
  }

  override afterWrite(slot: number, whole: boolean): void {
    this.beforeWrite(slot, whole);
  }

  override dispose(): void {
    super.dispose();
    this.#columns.release();
  }

  protected enter(slot: number): void {
    if (this.#stale.has(slot)) return;
    this.#stale.add(slot);
    this.noteResize();
  }

  protected leave(): void {}

  #changesIndexedCell(slot: number): boolean {
    for (const column of this.store.changed)
      if (this.#takes(column.cell(slot)) && this.#columns.has(column)) return true;
    return false;
  }

  #takes(cell: Cell | undefined): cell is Cell {
    return cell !== undefined && cell !== null && (typeof cell === 'number') === (this.#kind === 'numbers');
  }

  *#build(slotCount: number, fits: (bytes: number) => boolean): Steps {
    const builder = new PostingsBuilder();
    let work = 0;
    for (let slot = 0; slot < slotCount; slot++) {
      if (this.store.arrivals[slot] === 0 || this.#stale.has(slot)) continue;
      for (const column of this.#columns.at(slot)) {
        const cell = column.cell(slot);
        if (this.#takes(cell)) work += builder.add(slot, column, cell, this.#columns.placeOf(column));
        if ((work += CHARACTERS_PER_CELL) < CHARACTERS_BETWEEN_PAUSES) continue;
        work = 0;
        const hasRoom = fits(builder.bytes);
        this.#wordBytes = hasRoom ? builder.bytes : 0;
        if (!hasRoom) return;
        yield;
        if (this.#stale.has(slot)) break;
      }
    }
    this.postings = yield* builder.finish(slotCount);
    this.#wordBytes = this.postings.bytes;
  }
}
