import { type CellTest, passes } from '../filter/cell-test.js';
import { compileFilter } from '../filter/compile-filter.js';
import { type Filter, bytesOfFilter } from '../filter/filter.js';
import { ColumnTest, type RowTest, rowTest } from '../filter/row-test.js';
import { withRoomFor } from '../storage/grown.js';
import type { RowStore } from '../storage/row-store.js';
import { LiveIndex } from './live-index.js';
import type { SlotSource } from './scan.js';

/** The rows that pass some filters. Orders, totals and groups of those rows are its children. */
export abstract class Selection extends LiveIndex implements SlotSource {
  /** Grows whenever a row that is or was selected changes. */
  revision = 0;

  abstract get count(): number;

  abstract listSlots(from: number, to: number, slots: Int32Array): number;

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

  listSlots(from: number, to: number, slots: Int32Array): number {
    return this.store.listSlots(from, to, slots);
  }

  protected enter(): void {
    this.revision++;
  }

  protected leave(): void {}
}

export class FilteredRows extends Selection {
  count = 0;
  readonly #matches: RowTest;
  readonly #filterBytes: number;
  /** One bit a slot. */
  #bits: Int32Array;

  constructor(store: RowStore, filter: Filter) {
    super(store);
    this.#filterBytes = bytesOfFilter(filter);
    this.#bits = new Int32Array((store.slotCount >>> 5) + 1);
    this.#matches = compileFilter(filter, {
      inColumn: (name, test) => new ColumnTest(this.useColumn(name), test),
      inAnyColumn: (test) => this.#testAnyColumn(test),
    });
    this.startScan(store, (slots, count) => {
      const kept = this.#matches.keep(slots, count);
      for (let at = 0; at < kept; at++) this.#select(slots[at]!);
    });
  }

  get bytes(): number {
    return this.#bits.byteLength + this.#filterBytes;
  }

  override has(slot: number): boolean {
    return slot >>> 5 < this.#bits.length && (this.#bits[slot >>> 5]! & (1 << slot)) !== 0;
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    let count = 0;
    for (let word = from >>> 5; word << 5 < to && word < this.#bits.length; word++) {
      // `rest & -rest` is the lowest bit that is set, and `rest & (rest - 1)` clears it.
      for (let rest = this.#bits[word]!; rest !== 0; rest &= rest - 1) {
        const slot = (word << 5) + 31 - Math.clz32(rest & -rest);
        if (slot >= from && slot < to) slots[count++] = slot;
      }
    }
    return count;
  }

  protected enter(slot: number): void {
    if (this.#matches.holds(slot)) this.#select(slot);
  }

  protected leave(slot: number): void {
    this.#bits[slot >>> 5]! &= ~(1 << slot);
    this.count--;
  }

  #select(slot: number): void {
    if (slot >>> 5 >= this.#bits.length) this.#bits = withRoomFor(this.#bits, slot >>> 5);
    this.#bits[slot >>> 5]! |= 1 << slot;
    this.count++;
    this.revision++;
  }

  #testAnyColumn(test: CellTest): RowTest {
    this.readsEveryColumn = true;
    return rowTest((slot) => this.store.shapeAt(slot).columns.some((column) => passes(test, column.cell(slot))));
  }
}
