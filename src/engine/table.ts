import { type Filter, bytesOfFilter } from './filter/filter.js';
import { KeyedSignals } from './indexes/change-signal.js';
import { FilteredRows } from './indexes/filtered-rows.js';
import { IndexParent, type LiveIndex } from './indexes/live-index.js';
import { Routes } from './indexes/routes/routes.js';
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

/** A table's named views, which announce by name that one is made, changed or dropped. */
class NamedViews extends Map<string, ViewDefinition> {
  readonly changed: KeyedSignals<string> = new KeyedSignals();

  override set(name: string, view: ViewDefinition): this {
    this.changed.announce(name);
    return super.set(name, view);
  }

  override delete(name: string): boolean {
    this.changed.announce(name);
    return super.delete(name);
  }
}

export interface ColumnInfo {
  name: string;
  type: ColumnType;
}

/** A table's rows and named views, and the root of the indexes on them. */
export class TableState extends IndexParent implements RowObserver {
  readonly store: RowStore;
  readonly views: NamedViews = new NamedViews();
  readonly routes: Routes;
  /** The highest row id that the table has made up for an import. */
  lastGeneratedId = 0;

  constructor(store: RowStore = new RowStore(), views: Iterable<[string, ViewDefinition]> = []) {
    super();
    this.store = store;
    this.routes = new Routes(store);
    for (const [name, view] of views) this.views.set(name, view);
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
    for (const child of this.children) child.beforeWrite(slot, whole);
    this.routes.pass(slot, whole, false);
  }

  afterWrite(slot: number, whole: boolean): void {
    for (const child of this.children) child.afterWrite(slot, whole);
    this.routes.pass(slot, whole, true);
  }

  /** An equality index stays while many selections are on its column, since more are likely to come. */
  override needs(key: string): boolean {
    return this.routes.isPopular(key);
  }

  protected override connect(child: LiveIndex): boolean {
    return child instanceof FilteredRows && child.anchors
      ? this.routes.add(child, child.anchors)
      : super.connect(child);
  }

  protected override disconnect(child: LiveIndex): void {
    if (child instanceof FilteredRows && child.anchors) this.routes.remove(child, child.anchors);
    else super.disconnect(child);
  }
}
