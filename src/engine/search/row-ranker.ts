import type { RowPredicate } from '../filter/row-test.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { CommitBudget } from './commit-budget.js';
import { NO_COST } from './costs.js';
import type { Search } from './search.js';
import { type SearchScope, SearchedColumns } from './searched-columns.js';

const WORK_BETWEEN_PAUSES = 100_000;

/** Ranks rows by reading their cells. A row that does not match has the rank NaN. */
export class RowRanker {
  readonly search: Search;
  readonly #store: RowStore;
  readonly #columns: SearchedColumns;
  readonly #budget: CommitBudget;
  readonly #costs: Int32Array;

  constructor(store: RowStore, search: Search, scope: SearchScope, budget: CommitBudget) {
    this.search = search;
    this.#store = store;
    this.#columns = new SearchedColumns(store, scope);
    this.#budget = budget;
    this.#costs = new Int32Array(search.terms.length);
  }

  /** Whether a cell that the present write changes could match, as it stands now. */
  readsChangedCell(slot: number): boolean {
    for (const column of this.#store.changed)
      if (this.search.reads(column.cell(slot)) && this.#columns.has(column)) return true;
    return false;
  }

  /** Undefined if the commit has no work left for it. */
  rankInCommit(slot: number): number | undefined {
    const costs = this.#costs.fill(NO_COST);
    for (const column of this.#columns.at(slot)) {
      const cell = column.cell(slot);
      if (!this.#budget.spend(this.search.workFor(cell))) return undefined;
      this.search.addCell(costs, cell, this.#columns.placeOf(column));
    }
    return this.search.rankOf(costs);
  }

  /** It may pause within a row, so it asks `isWanted` before and after reading each. */
  *rankAll(slots: Int32Array, isWanted: RowPredicate, report: (slot: number, rank: number) => void): Steps {
    const costs = new Int32Array(this.#costs.length);
    let work = 0;
    for (const slot of slots) {
      if (!isWanted(slot)) continue;
      costs.fill(NO_COST);
      for (const column of this.#columns.at(slot)) {
        const cell = column.cell(slot);
        this.search.addCell(costs, cell, this.#columns.placeOf(column));
        if ((work += this.search.workFor(cell)) < WORK_BETWEEN_PAUSES) continue;
        work = 0;
        yield;
      }
      if (isWanted(slot)) report(slot, this.search.rankOf(costs));
    }
  }

  release(): void {
    this.#columns.release();
  }
}
