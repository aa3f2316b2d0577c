import { describe } from '../arguments.js';
import { badInput, quote } from '../errors.js';
import { passes } from '../filter/cell-test.js';
import type { Filter } from '../filter/filter.js';
import { ColumnTotals } from '../indexes/column-totals.js';
import { RowOrder } from '../indexes/row-order.js';
import { AllRows, FilteredRows, type Selection } from '../indexes/selection.js';
import { rowComparator, sortsBefore } from '../order/compare-rows.js';
import type { RankedList } from '../order/ranked-list.js';
import { type BoundKey, type SortKey, pinKey } from '../order/sort-key.js';
import { RowSnapshot } from '../storage/row-snapshot.js';
import type { RowStore } from '../storage/row-store.js';
import { BLANK_VIEW, type NamedFilter, type TableState, type ViewDefinition } from '../table.js';
import type { GroupQuery } from '../totals/group-query.js';
import { type Totals, noTotals } from '../totals/totals.js';
import type { Json, Row } from '../values/json.js';
import { textOf } from '../values/text.js';
import { GroupReader } from './group-reader.js';
import type { Reading } from './reading.js';
import type { ViewQuery, Window } from './view-query.js';

export const EVERY_ROW: Window = { offset: 0, limit: Infinity };

/** Answers questions about one view. It is good until the next commit, and creates no table or view. */
export class ViewReader {
  readonly reading: Reading;
  readonly query: ViewQuery;
  readonly #table: TableState | undefined;
  readonly #definition: ViewDefinition;
  #selection: Selection | undefined;

  constructor(reading: Reading, query: ViewQuery) {
    const { tables } = reading.engine;
    const table = tables.get(query.table);
    const definition = table?.views.get(query.view);
    reading.assume(() => tables.get(query.table) === table && table?.views.get(query.view) === definition);
    this.reading = reading;
    this.query = query;
    this.#table = table;
    this.#definition = definition ?? BLANK_VIEW;
  }

  get store(): RowStore | undefined {
    return this.#table?.store;
  }

  get version(): number {
    this.reading.showsVersion = true;
    return this.reading.engine.version;
  }

  get filters(): readonly NamedFilter[] {
    return this.#definition.filters;
  }

  get order(): readonly SortKey[] {
    return this.query.orderBy ?? this.#definition.order;
  }

  get count(): number {
    return this.selection()?.count ?? 0;
  }

  slots({ offset, limit }: Window): Int32Array {
    const selection = this.selection();
    if (!selection || limit === 0 || offset >= selection.count) return new Int32Array(0);
    return this.#ordered(selection, offset + limit).list.slice(offset, offset + limit);
  }

  rows(window: Window): Row[] {
    const rows: Row[] = [];
    for (const slot of this.slots(window)) rows.push(this.store!.rowAt(slot));
    return rows;
  }

  lines(): string[] {
    return Array.from(this.slots(EVERY_ROW), (slot) => this.store!.lineAt(slot));
  }

  snapshot(window: Window): RowSnapshot {
    return new RowSnapshot(this.store, this.slots(window));
  }

  indexOf(rowId: string): number | null {
    const selection = this.selection();
    const slot = this.store?.slotOf(rowId) ?? -1;
    if (!selection || slot < 0 || !selection.has(slot)) return null;
    const { list, keys } = this.#ordered(selection, Infinity);
    const compare = rowComparator(selection.store, keys);
    return list.countWhile((other) => compare(other, slot) < 0);
  }

  locate(value: Json): number | null {
    if (this.order.length === 0) throw badInput('locate needs a sorted view. Sort the view, or give orderBy.');
    if (value === null)
      throw badInput('value is null, and rows with no value are never located. Give a number or a string.');
    const selection = this.selection();
    if (!selection) return null;
    const { list, keys } = this.#ordered(selection, Infinity);
    const key = keys[0]!;
    const hasValue = (slot: number): boolean =>
      key.compare === 'NUMBER' ? !Number.isNaN(key.column.number(slot)) : key.column.text(slot) !== undefined;
    const valueCount = list.countWhile(hasValue);
    if (valueCount === 0) return null;
    const bound = key.compare === 'NUMBER' ? numberToLocate(value, key) : textOf(value);
    const isBefore = sortsBefore(key, bound, false);
    const position = list.countWhile((slot) => passes(isBefore, key.column.cell(slot)));
    return position < valueCount ? position : null;
  }

  totals(column: string): Totals {
    const selection = this.selection();
    if (!selection) return noTotals();
    const totals = this.reading.use(
      selection,
      `totals ${column}`,
      () => new ColumnTotals(selection, undefined, column),
    );
    return this.reading.finish(totals).of(0);
  }

  groups(query: GroupQuery): GroupReader {
    return new GroupReader(this, query);
  }

  /** The visible rows. There are none if the table does not exist. */
  selection(): Selection | undefined {
    if (this.#selection || !this.#table) return this.#selection;
    const { store } = this.#table;
    const filters: Filter[] = [...this.filters.map((filter) => filter.where), ...this.query.where];
    const key = [...new Set(filters.map((filter) => JSON.stringify(filter)))]
      .filter((json) => json !== '{}')
      .toSorted()
      .join();
    const create = (): Selection => (key === '' ? new AllRows(store) : new FilteredRows(store, { and: filters }));
    const selection = this.reading.finish(this.reading.use(this.#table, key, create));
    const { revision } = selection;
    this.reading.assume(() => selection.revision === revision && !selection.isDropped);
    return (this.#selection = selection);
  }

  /** Hidden rows count too, so the answer can change while the selection does not. */
  isNumeric(column: string): boolean {
    const check = (): boolean => this.store?.columns.get(column)?.isNumeric ?? true;
    const isNumeric = check();
    this.reading.assume(() => check() === isNumeric);
    return isNumeric;
  }

  /** The view's order, at least as far as its first `count` rows. */
  #ordered(selection: Selection, count: number): { list: RankedList; keys: readonly BoundKey[] } {
    if (this.order.length === 0 && selection instanceof AllRows) return { list: selection.store.inserted, keys: [] };
    const keys = this.order.map((key) => pinKey(key, key.compare === 'AUTO' && this.isNumeric(key.column)));
    const order = this.reading.use(selection, `order ${JSON.stringify(keys)}`, () => new RowOrder(selection, keys));
    while (!order.reaches(count)) {
      order.extendTo(count);
      this.reading.finish(order);
    }
    return order;
  }
}

/** A grid's jump box holds text, so a string that spells a number counts as that number. */
function numberToLocate(value: Json, key: BoundKey): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw badInput(
    `value must be a number, since the view sorts ${quote(key.column.name)} by number, but it is ${describe(value)}.`,
  );
}
