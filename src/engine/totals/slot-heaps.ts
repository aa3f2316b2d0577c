import type { Column } from '../storage/column.js';
import type { SlotMap } from './slot-map.js';

/**
 * Binary heaps of slots, ordered by their numbers in one column, from which any slot can be removed
 * in about log n. Each heap is a plain array with its extreme first; a slot is in at most one.
 */
export class SlotHeaps {
  readonly #column: Column;
  readonly #sign: number;
  readonly #positionBySlot: SlotMap;

  constructor(column: Column, top: 'lowest' | 'highest', positionBySlot: SlotMap) {
    this.#column = column;
    this.#sign = top === 'lowest' ? 1 : -1;
    this.#positionBySlot = positionBySlot;
  }

  get bytes(): number {
    return this.#positionBySlot.bytes;
  }

  add(heap: number[], slot: number): void {
    heap.push(slot);
    this.#place(heap, this.#rise(heap, heap.length - 1, this.#key(slot)), slot);
  }

  remove(heap: number[], slot: number): void {
    const last = heap.pop()!;
    const position = this.#positionBySlot.get(slot);
    this.#positionBySlot.delete(slot);
    if (last === slot) return;
    const key = this.#key(last);
    this.#place(heap, this.#sink(heap, this.#rise(heap, position, key), key), last);
  }

  #key(slot: number): number {
    return this.#sign * this.#column.number(slot);
  }

  #place(heap: number[], position: number, slot: number): void {
    heap[position] = slot;
    this.#positionBySlot.set(slot, position);
  }

  /** Moves a hole up to where `key` fits, and returns its position. */
  #rise(heap: number[], start: number, key: number): number {
    let hole = start;
    while (hole > 0 && this.#key(heap[(hole - 1) >> 1]!) > key) {
      this.#place(heap, hole, heap[(hole - 1) >> 1]!);
      hole = (hole - 1) >> 1;
    }
    return hole;
  }

  #sink(heap: number[], start: number, key: number): number {
    let hole = start;
    for (let child = 2 * hole + 1; child < heap.length; child = 2 * hole + 1) {
      if (child + 1 < heap.length && this.#key(heap[child + 1]!) < this.#key(heap[child]!)) child++;
      if (this.#key(heap[child]!) >= key) break;
      this.#place(heap, hole, heap[child]!);
      hole = child;
    }
    return hole;
  }
}
