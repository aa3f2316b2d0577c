import { type Filter, bytesOfFilter } from './filter/filter.js';
import { IndexParent } from './indexes/live-index.js';
import type { SortKey } from './order/sort-key.js';
import type { ColumnType } from './storage/column.js';
import { type RowObserver, RowStore } from './storage/row-store.js';
import { compareText } from './values/text.js';

export interface NamedFilter {
  filterId: string;
  where: Filter;
}

/** A named view. It is never changed in place, so identity tells whether it has changed. */
export interface ViewDefinition {
  readonly filters: readonly NamedFilter[];
  readonly order: readonly SortKey[];
}

export const BLANK_VIEW: ViewDefinition = { filters: [], order: [] };

/** About what a named view takes in memory. */
export function bytesOfView(name: string, { filters, order }: ViewDefinition): number {
  const texts = [name, ...filters.map(({ filterId }) => filterId), ...order.map(({ column }) => column)];
  return (
    texts.reduce((bytes, text) => bytes + 64 + 2 * text.length, 0) +
    filters.reduce((bytes, { where }) => bytes + bytesOfFilter(where), 0)
  );
}

export interface ColumnInfo {
  name: string;
  type: ColumnType;
}

/** A table's rows and named views, and the root of the indexes on them. */
export class TableState extends IndexParent implements RowObserver {
  readonly store: RowStore;
  readonly views: Map<string, ViewDefinition>;
  /** The highest row id that the table has made up for an import. */
  lastGeneratedId = 0;

  constructor(store: RowStore = new RowStore(), views: Iterable<[string, ViewDefinition]> = []) {
    super();
    this.store = store;
    this.views = new Map(views);
    store.observers.push(this);
  }

  /** Ascending by name. */
  get columns(): ColumnInfo[] {
    return [...this.store.columns.all()]
      .filter((column) => column.count > 0)
      .map(({ name, type }) => ({ name, type }))
      .toSorted((a, b) => compareText(a.name, b.name));
  }

  get bytes(): number {
    let { bytes } = this.store;
    for (const [name, view] of this.views) bytes += bytesOfView(name, view);
    return bytes;
  }

  get viewNames(): string[] {
    return [...this.views.keys()].toSorted(compareText);
  }

  generateRowId(): string {
    do this.lastGeneratedId++;
    while (this.store.slotOf(String(this.lastGeneratedId)) >= 0);
    return String(this.lastGeneratedId);
  }

  beforeWrite(slot: number, whole: boolean): void {
    for (const selection of this.children) selection.beforeWrite(slot, whole);
  }

  afterWrite(slot: number, whole: boolean): void {
    for (const selection of this.children) selection.afterWrite(slot, whole);
  }
}
