import type { Column } from '../storage/column.js';
import { ExactSum } from '../totals/exact-sum.js';
import type { Branch } from './branch.js';
import { BudgetedIndex, type RequireMemory } from './budgeted-index.js';
import type { GroupTree } from './group-tree.js';

export interface Tally {
  count: number;
  readonly sum: ExactSum;
}

const BYTES_PER_TALLY = 260;

/** The count and sum of one column's numbers, for every group of a tree. It keeps nothing for a row. */
export class TreeSums extends BudgetedIndex {
  readonly #tree: GroupTree;
  readonly #column: Column;
  readonly #tallyById: (Tally | undefined)[] = [];

  constructor(tree: GroupTree, column: string, requireMemory: RequireMemory) {
    super(tree.store);
    this.#tree = tree;
    this.#column = this.useColumn(column);
    this.scanWithin(tree.selection, requireMemory);
  }

  get bytes(): number {
    return this.#tallyById.length * BYTES_PER_TALLY;
  }

  /** Undefined if the group has no number in the column. */
  of(branch: Branch): Tally | undefined {
    return this.#tallyById[branch.id];
  }

  protected enter(slot: number): void {
    this.#count(slot, 1);
  }

  protected leave(slot: number): void {
    this.#count(slot, -1);
  }

  #count(slot: number, change: 1 | -1): void {
    const value = this.#column.number(slot);
    if (Number.isNaN(value)) return;
    const tallies = this.#tallyById;
    for (let branch: Branch | undefined = this.#tree.leafAt(slot); branch; branch = branch.parent) {
      // Filling the gap keeps the array from turning into a slow dictionary.
      while (tallies.length <= branch.id) tallies.push(undefined);
      const tally = (tallies[branch.id] ??= { count: 0, sum: new ExactSum() });
      tally.sum.add(change * value);
      if ((tally.count += change) === 0) tallies[branch.id] = undefined;
    }
  }
}
