import type { Column } from '../storage/column.js';
import { SlotHeaps } from '../totals/slot-heaps.js';
import { SlotMap } from '../totals/slot-map.js';
import type { Bucket, Buckets } from './buckets.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';

export type Extreme = 'lowest' | 'highest';

const BYTES_PER_HEAP = 200;
const BYTES_PER_HEAP_ENTRY = 10;

/**
 * The lowest or the highest of one column's numbers, for every bucket. A bucket at the last
 * level has a heap of its rows, and any other a heap of just the top row of each of its children.
 */
export class BucketExtremes extends BudgetedIndex {
  readonly #buckets: Buckets;
  readonly #column: Column;
  readonly #heapsByLevel: readonly SlotHeaps[];
  readonly #heapById: (number[] | undefined)[] = [];

  constructor(buckets: Buckets, column: string, top: Extreme, requireMemory: RequireMemory) {
    super(buckets.store);
    this.#buckets = buckets;
    this.#column = this.useColumn(column);
    this.#heapsByLevel = Array.from({ length: buckets.lastLevel + 1 }, (_, level) => {
      const expectedCount = level === buckets.lastLevel ? buckets.selection.count : 0;
      return new SlotHeaps(this.#column, top, new SlotMap(this.store, expectedCount));
    });
    this.scanWithin(buckets.selection, requireMemory);
  }

  get bytes(): number {
    const heaps = this.#heapById.length * BYTES_PER_HEAP + this.#buckets.selection.count * BYTES_PER_HEAP_ENTRY;
    return this.#heapsByLevel.reduce((bytes, level) => bytes + level.bytes, heaps);
  }

  of(bucket: Bucket): number | null {
    const top = this.#heapById[bucket.id]?.[0];
    return top === undefined ? null : this.#column.number(top);
  }

  protected enter(slot: number): void {
    if (!Number.isNaN(this.#column.number(slot))) this.#swap(this.#buckets.leafAt(slot), undefined, slot);
  }

  protected leave(slot: number): void {
    if (!Number.isNaN(this.#column.number(slot))) this.#swap(this.#buckets.leafAt(slot), slot, undefined);
  }

  #swap(bucket: Bucket, leaving: number | undefined, entering: number | undefined): void {
    const heaps = this.#heapsByLevel[bucket.level]!;
    while (this.#heapById.length <= bucket.id) this.#heapById.push(undefined);
    const heap = (this.#heapById[bucket.id] ??= []);
    const oldTop = heap[0];
    if (leaving !== undefined) heaps.remove(heap, leaving);
    if (entering !== undefined) heaps.add(heap, entering);
    if (heap.length === 0) this.#heapById[bucket.id] = undefined;
    if (bucket.parent && heap[0] !== oldTop) this.#swap(bucket.parent, oldTop, heap[0]);
  }
}
