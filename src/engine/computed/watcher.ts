import type { Column } from '../storage/column.js';
import type { RowObserver } from '../storage/row-observer.js';
import type { RowStore } from '../storage/row-store.js';

/** `whole` is true when the row comes or goes. */
export type RowListener = (slot: number, whole: boolean) => void;

/**
 * Hears of the rows that come, go, or change in some columns: as they were, and as they are.
 * It hears of a write once for each of those columns that changes, and other writes cost it nothing.
 */
export class Watcher implements RowObserver {
  readonly #store: RowStore;
  readonly #columns: readonly Column[];
  readonly #before: RowListener | undefined;
  readonly #after: RowListener | undefined;

  constructor(store: RowStore, columns: readonly string[], before: RowListener | undefined, after?: RowListener) {
    this.#store = store;
    this.#columns = columns.map((name) => store.columns.acquire(name));
    this.#before = before;
    this.#after = after;
    for (const { watchers } of [store, ...this.#columns]) watchers.push(this);
  }

  beforeWrite(slot: number, whole: boolean): void {
    this.#before?.(slot, whole);
  }

  afterWrite(slot: number, whole: boolean): void {
    this.#after?.(slot, whole);
  }

  stop(): void {
    for (const { watchers } of [this.#store, ...this.#columns]) watchers.splice(watchers.lastIndexOf(this), 1);
    for (const column of this.#columns) this.#store.columns.release(column);
  }
}
