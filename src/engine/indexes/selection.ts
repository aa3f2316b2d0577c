import { type CellTest, type RowPredicate, passes, testColumn } from '../filter/cell-test.js';
import { compileFilter } from '../filter/compile-filter.js';
import type { Filter } from '../filter/filter.js';
import { withRoomFor } from '../storage/grown.js';
import type { RowStore } from '../storage/row-store.js';
import { LiveIndex } from './live-index.js';

/** The rows that pass some filters. Orders, totals and groups of those rows are its children. */
export abstract class Selection extends LiveIndex {
  /** Grows whenever a row that is or was selected changes. */
  revision = 0;

  abstract get count(): number;

  /** Calls `visit` with each selected slot from `from` up to `to`. */
  abstract forEachIn(from: number, to: number, visit: (slot: number) => void): void;

  override beforeWrite(slot: number, parentMoves: boolean): void {
    if (!this.has(slot)) return;
    this.revision++;
    super.beforeWrite(slot, parentMoves);
  }
}

export class AllRows extends Selection {
  get count(): number {
    return this.store.count;
  }

  get bytes(): number {
    return 0;
  }

  override has(slot: number): boolean {
    return this.store.arrivals[slot] !== 0;
  }

  forEachIn(from: number, to: number, visit: (slot: number) => void): void {
    const arrivals = this.store.arrivals;
    const hasGaps = this.store.count < this.store.slotCount;
    for (let slot = from; slot < to; slot++) if (!hasGaps || arrivals[slot] !== 0) visit(slot);
  }

  protected enter(): void {
    this.revision++;
  }

  protected leave(): void {}
}

export class FilteredRows extends Selection {
  count = 0;
  readonly #matches: RowPredicate;
  /** One bit a slot. */
  #bits: Int32Array;

  constructor(store: RowStore, filter: Filter) {
    super(store);
    this.#bits = new Int32Array((store.slotCount >>> 5) + 1);
    this.#matches = compileFilter(filter, {
      inColumn: (name, test) => testColumn(this.useColumn(name), test),
      inAnyColumn: (test) => this.#testAnyColumn(test),
    });
    this.startScan((from, to) => {
      const hasGaps = store.count < store.slotCount;
      for (let slot = from; slot < to; slot++) if (!hasGaps || store.arrivals[slot] !== 0) this.enter(slot);
    });
  }

  get bytes(): number {
    return this.#bits.byteLength;
  }

  override has(slot: number): boolean {
    return slot >>> 5 < this.#bits.length && (this.#bits[slot >>> 5]! & (1 << slot)) !== 0;
  }

  forEachIn(from: number, to: number, visit: (slot: number) => void): void {
    for (let word = from >>> 5; word << 5 < to && word < this.#bits.length; word++) {
      // `rest & -rest` is the lowest bit that is set, and `rest & (rest - 1)` clears it.
      for (let rest = this.#bits[word]!; rest !== 0; rest &= rest - 1) {
        const slot = (word << 5) + 31 - Math.clz32(rest & -rest);
        if (slot >= from && slot < to) visit(slot);
      }
    }
  }

  protected enter(slot: number): void {
    if (!this.#matches(slot)) return;
    this.#bits = withRoomFor(this.#bits, slot >>> 5);
    this.#bits[slot >>> 5]! |= 1 << slot;
    this.count++;
    this.revision++;
  }

  protected leave(slot: number): void {
    this.#bits[slot >>> 5]! &= ~(1 << slot);
    this.count--;
  }

  #testAnyColumn(test: CellTest): RowPredicate {
    this.readsEveryColumn = true;
    return (slot) => this.store.shapeAt(slot).columns.some((column) => passes(test, column.cell(slot)));
  }
}
