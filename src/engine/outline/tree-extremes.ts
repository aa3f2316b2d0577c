import type { Column } from '../storage/column.js';
import { SlotHeaps } from '../totals/slot-heaps.js';
import { SlotMap } from '../totals/slot-map.js';
import type { Branch } from './branch.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';
import type { GroupTree } from './group-tree.js';

export type Extreme = 'lowest' | 'highest';

const BYTES_PER_HEAP = 200;
const BYTES_PER_HEAP_ENTRY = 10;

/**
 * The lowest or the highest of one column's numbers, for every group of a tree. A group at the last
 * level has a heap of its rows, and any other a heap of just the top row of each of its children.
 */
export class TreeExtremes extends BudgetedIndex {
  readonly #tree: GroupTree;
  readonly #column: Column;
  readonly #heapsByLevel: readonly SlotHeaps[];
  readonly #heapById: (number[] | undefined)[] = [];

  constructor(tree: GroupTree, column: string, top: Extreme, requireMemory: RequireMemory) {
    super(tree.store);
    this.#tree = tree;
    this.#column = this.useColumn(column);
    this.#heapsByLevel = Array.from({ length: tree.lastLevel + 1 }, (_, level) => {
      const expectedCount = level === tree.lastLevel ? tree.selection.count : 0;
      return new SlotHeaps(this.#column, top, new SlotMap(this.store, expectedCount));
    });
    this.scanWithin(tree.selection, requireMemory);
  }

  get bytes(): number {
    const heaps = this.#heapById.length * BYTES_PER_HEAP + this.#tree.selection.count * BYTES_PER_HEAP_ENTRY;
    return this.#heapsByLevel.reduce((bytes, level) => bytes + level.bytes, heaps);
  }

  of(branch: Branch): number | null {
    const top = this.#heapById[branch.id]?.[0];
    return top === undefined ? null : this.#column.number(top);
  }

  protected enter(slot: number): void {
    if (!Number.isNaN(this.#column.number(slot))) this.#swap(this.#tree.leafAt(slot), undefined, slot);
  }

  protected leave(slot: number): void {
    if (!Number.isNaN(this.#column.number(slot))) this.#swap(this.#tree.leafAt(slot), slot, undefined);
  }

  #swap(branch: Branch, leaving: number | undefined, entering: number | undefined): void {
    const heaps = this.#heapsByLevel[branch.level]!;
    while (this.#heapById.length <= branch.id) this.#heapById.push(undefined);
    const heap = (this.#heapById[branch.id] ??= []);
    const oldTop = heap[0];
    if (leaving !== undefined) heaps.remove(heap, leaving);
    if (entering !== undefined) heaps.add(heap, entering);
    if (heap.length === 0) this.#heapById[branch.id] = undefined;
    if (branch.parent && heap[0] !== oldTop) this.#swap(branch.parent, oldTop, heap[0]);
  }
}
