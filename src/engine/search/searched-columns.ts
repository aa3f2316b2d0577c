import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';

/** Where a search looks, by the table's own names: in some columns, or in all but some and in unlisted ones too. */
export type SearchScope =
  { readonly only: readonly string[] } | { readonly without: readonly string[]; readonly also: readonly string[] };

export const EVERY_COLUMN: SearchScope = { without: [], also: [] };

/** The columns of a scope. They stay alive until `release`. */
export class SearchedColumns {
  readonly #store: RowStore;
  /** Those that no row's shape has to list, each with its place in the ranking. */
  readonly #places = new Map<Column, number>();
  readonly #named: readonly Column[];
  /** Undefined where only the named ones are searched. */
  readonly #skipped: ReadonlySet<string> | undefined;

  constructor(store: RowStore, scope: SearchScope) {
    const isListed = 'only' in scope;
    const skipped = isListed ? undefined : new Set(scope.without);
    const computed = store.projection.added.map(({ cells }) => cells.name).filter((name) => !skipped?.has(name));
    const names = isListed ? scope.only : [...computed, ...scope.also];
    for (const name of new Set(names))
      this.#places.set(store.columns.acquire(name), isListed ? names.indexOf(name) : 0);
    this.#store = store;
    this.#skipped = skipped;
    this.#named = [...this.#places.keys()];
  }

  /** All in which the row may have a cell. */
  at(slot: number): readonly Column[] {
    const skipped = this.#skipped;
    if (!skipped) return this.#named;
    const { columns } = this.#store.shapeAt(slot);
    const stored = skipped.size === 0 ? columns : columns.filter(({ name }) => !skipped.has(name));
    return this.#named.length === 0 ? stored : stored.concat(this.#named);
  }

  has(column: Column): boolean {
    return (column.kind === 'stored' && this.#skipped?.has(column.name) === false) || this.#places.has(column);
  }

  /** Where no list names the columns, all rank alike. */
  placeOf(column: Column): number {
    return this.#skipped ? 0 : this.#places.get(column)!;
  }

  release(): void {
    for (const column of this.#named) this.#store.columns.release(column);
  }
}
