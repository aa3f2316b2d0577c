import type { Column } from '../storage/column.js';
import type { RowObserver, RowStore } from '../storage/row-store.js';

/** `whole` is true when the row comes or goes. */
export type RowListener = (slot: number, whole: boolean) => void;

/** Hears of the rows that come, go, or change in some columns: as they were, and as they are. */
export class Watcher implements RowObserver {
  readonly #store: RowStore;
  readonly #columns: readonly Column[];
  readonly #before: RowListener | undefined;
  readonly #after: RowListener | undefined;
  readonly #stopObserving: () => void;

  constructor(store: RowStore, columns: readonly string[], before: RowListener | undefined, after?: RowListener) {
    this.#store = store;
    this.#columns = columns.map((name) => store.columns.acquire(name));
    this.#before = before;
    this.#after = after;
    this.#stopObserving = store.observe(this);
  }

  beforeWrite(slot: number, whole: boolean): void {
    if (this.#before && (whole || this.#seesChange())) this.#before(slot, whole);
  }

  afterWrite(slot: number, whole: boolean): void {
    if (this.#after && (whole || this.#seesChange())) this.#after(slot, whole);
  }

  stop(): void {
    this.#stopObserving();
    for (const column of this.#columns) this.#store.columns.release(column);
  }

  #seesChange(): boolean {
    for (const column of this.#columns) if (column.changedBy === this.#store.writes) return true;
    return false;
  }
}
