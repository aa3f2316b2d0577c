import { type EqualityKey, keyOfCell } from '../indexes/equality-key.js';
import type { RowStore } from '../storage/row-store.js';

/** Finds a table's rows by a key. An `EqualityIndex` is one. */
export interface RowFinder {
  readonly store: RowStore;
  /** Reads the row's cells alone, so it is right in the middle of a write too. */
  keyAt(slot: number): EqualityKey | undefined;
  countOf(key: EqualityKey): number;
  anySlot(key: EqualityKey): number;
  slotsOf(key: EqualityKey): Int32Array;
}

export class RowsById implements RowFinder {
  readonly store: RowStore;

  constructor(store: RowStore) {
    this.store = store;
  }

  keyAt(slot: number): EqualityKey | undefined {
    return keyOfCell(this.store.rowIdAt(slot));
  }

  countOf(key: EqualityKey): number {
    return this.anySlot(key) < 0 ? 0 : 1;
  }

  anySlot(key: EqualityKey): number {
    return this.store.slotOf(String(key));
  }

  slotsOf(key: EqualityKey): Int32Array {
    const slot = this.anySlot(key);
    return slot < 0 ? new Int32Array(0) : Int32Array.of(slot);
  }
}

/** The one row with this key, or -1. While a commit has two, neither counts, since slots must not decide a result. */
export function onlySlot(finder: RowFinder, key: EqualityKey | undefined): number {
  if (key === undefined) return -1;
  return finder instanceof RowsById || finder.countOf(key) === 1 ? finder.anySlot(key) : -1;
}

/** Sorts in place. Slots differ between servers, so whatever a commit does to several rows follows this order. */
export function inInsertionOrder<Slots extends Int32Array | number[]>({ arrivals }: RowStore, slots: Slots): Slots {
  let inOrder = 1;
  while (inOrder < slots.length && arrivals[slots[inOrder - 1]!]! < arrivals[slots[inOrder]!]!) inOrder++;
  if (inOrder < slots.length) slots.sort((a, b) => arrivals[a]! - arrivals[b]!);
  return slots;
}
