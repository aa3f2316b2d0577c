import type { DefinedTable } from '../defined-table.js';
import { badInput } from '../errors.js';
import { mayNotRead } from '../formulas/viewer.js';
import { ColumnTotals } from '../indexes/column-totals.js';
import { PositionSignals } from '../indexes/position-signals.js';
import { RowOrder } from '../indexes/row-order.js';
import { AllRows, type Selection } from '../indexes/selection.js';
import { Lens } from '../lens/lens.js';
import { rowComparator } from '../order/compare-rows.js';
import { type PinnedKey, type SortKey, pinKey } from '../order/sort-key.js';
import type { MatchedRows } from '../search/matched-rows.js';
import { EVERY_COLUMN, type SearchScope } from '../search/searched-columns.js';
import type { Projection } from '../storage/projection.js';
import { RowSnapshot } from '../storage/row-snapshot.js';
import type { RowStore } from '../storage/row-store.js';
import { BLANK_VIEW, type NamedFilter, type ViewDefinition } from '../table.js';
import type { GroupQuery } from '../totals/group-query.js';
import { type Totals, noTotals } from '../totals/totals.js';
import type { Json, Row } from '../values/json.js';
import { GroupReader } from './group-reader.js';
import { locateValue } from './locate-value.js';
import { openMatch } from './open-match.js';
import { openSelection } from './open-selection.js';
import type { Reading } from './reading.js';
import { numericFact, tableFact, typeFact } from './table-facts.js';
import type { ViewQuery, Window } from './view-query.js';

export const EVERY_ROW: Window = { offset: 0, limit: Infinity };

/** In a smaller selection or a longer window, most writes touch the window, and finding out which does not pay. */
const FEWEST_ROWS_WATCHED_BY_POSITION = 512;
const LONGEST_WINDOW_WATCHED_BY_POSITION = 2048;

/** Answers questions about one view. It is good until the next commit, and creates no table or view. */
export class ViewReader {
  readonly reading: Reading;
  readonly query: ViewQuery;
  /** Undefined where the call sees the table as it is stored. */
  readonly lens: Lens | undefined;
  readonly #table: DefinedTable | undefined;
  readonly #definition: ViewDefinition;
  #selection: Selection | undefined;
  #matched: MatchedRows | undefined;
  #projection: Projection | undefined;

  constructor(reading: Reading, query: ViewQuery) {
    const table = reading.assume(query.table, 'table', tableFact(reading.engine, query.table));
    const definition = (!query.ignoresView && table?.views.get(query.view)) || BLANK_VIEW;
    if (table && !query.ignoresView) reading.dependOnKey(table.views.changed, query.view);
    if (!table && reading.viewer?.role !== undefined) throw mayNotRead(query.table);
    this.lens =
      table && Lens.isNeeded(reading, query, definition.filters) ? new Lens(reading, table, query) : undefined;
    this.reading = reading;
    this.query = query;
    this.#table = table;
    this.#definition = definition;
  }

  get store(): RowStore | undefined {
    return this.#table?.store;
  }

  get version(): number {
    this.reading.showsVersion = true;
    return this.reading.engine.version;
  }

  /** A role is not told of a filter that names something hidden from it. */
  get filters(): readonly NamedFilter[] {
    const { filters } = this.#definition;
    const visible = filters.length > 0 ? this.lens?.visibleParts : undefined;
    return visible ? filters.filter(({ where }) => visible.showsFilter(where)) : filters;
  }

  get order(): readonly SortKey[] {
    const { lens } = this;
    const { order } = this.#definition;
    return this.query.orderBy ?? (lens?.hidden.size ? order.filter(({ column }) => !lens.hidden.has(column)) : order);
  }

  /** What each row shows. Undefined if the table does not exist. */
  get projection(): Projection | undefined {
    return (this.#projection ??= this.lens?.projection ?? this.store?.projection);
  }

  get count(): number {
    return this.#members()?.count ?? 0;
  }

  slots({ offset, limit }: Window): Int32Array {
    const selection = this.#members();
    if (!selection || limit === 0 || offset >= selection.count) return new Int32Array(0);
    const order = this.#ordered(selection, offset + limit);
    const slots = order.list.slice(offset, offset + limit);
    if (selection.count < FEWEST_ROWS_WATCHED_BY_POSITION || slots.length > LONGEST_WINDOW_WATCHED_BY_POSITION) {
      this.reading.dependOn(selection.rowsChanged);
    } else if (this.reading.isLive) {
      for (const run of PositionSignals.runsOf(offset, offset + slots.length))
        this.reading.dependOnKey(order.positions, run);
    }
    return slots;
  }

  /** Whether the row in this slot is in the view. */
  shows(slot: number): boolean {
    const isWhole = !this.lens?.hidesRows && this.query.where.length + this.#definition.filters.length === 0;
    return (isWhole && !this.query.match) || this.#members()!.has(slot);
  }

  rowAt(slot: number): Row {
    return this.store!.rowAt(slot, this.projection);
  }

  lineAt(slot: number): string {
    return this.store!.lineAt(slot, this.projection);
  }

  rows(window: Window): Row[] {
    const rows: Row[] = [];
    for (const slot of this.slots(window)) rows.push(this.rowAt(slot));
    return rows;
  }

  lines(): string[] {
    return Array.from(this.slots(EVERY_ROW), (slot) => this.lineAt(slot));
  }

  snapshot(window: Window): RowSnapshot {
    return new RowSnapshot(this.store, this.slots(window), this.projection);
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
    if (this.#isRanked) throw badInput('locate needs a sorted view, and match ranks this one. Give orderBy.');
    if (this.order.length === 0) throw badInput('locate needs a sorted view. Sort the view, or give orderBy.');
    if (value === null)
      throw badInput('value is null, and rows with no value are never located. Give a number or a string.');
    const selection = this.selection();
    if (!selection) return null;
    const { list, keys } = this.#ordered(selection, Infinity);
    return locateValue(list, keys[0]!, this.order[0]!.column, value);
  }

  totals(name: string): Totals {
    const selection = this.selection();
    if (!selection) return noTotals();
    const column = this.storedName(name);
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

  /** The visible rows, with any of their cells. There are none if the table does not exist. */
  selection(): Selection | undefined {
    const selection = this.#members();
    if (selection) this.reading.dependOn(selection.rowsChanged);
    return selection;
  }

  /** The name that the table and its indexes know a column by. */
  storedName(column: string): string {
    return this.lens?.column(column) ?? column;
  }

  /** All that orders the view's rows before insertion order does, under the table's own column names. */
  pinnedKeys(): PinnedKey[] {
    const keys = this.order.map((key) =>
      pinKey({ ...key, column: this.storedName(key.column) }, key.compare === 'AUTO' && this.isNumeric(key.column)),
    );
    if (!this.#isRanked || !this.#members()) return keys;
    return [{ column: this.#matched!.ranks.name, ascending: true, compare: 'NUMBER' }, ...keys];
  }

  /** Rows that a filter hides count too, so the answer can change while the selection does not. Those that a rule hides don't. */
  isNumeric(name: string): boolean {
    const { table } = this.query;
    const column = this.storedName(name);
    if (this.reading.assume(table, `numeric ${column}`, numericFact(this.reading.engine, table, column))) return true;
    if (!this.lens?.hidesRows) return false;
    // With no number in any row, the order of the visible ones is by text unless they have no values at all.
    if (this.reading.assume(table, `type ${column}`, typeFact(this.reading.engine, table, column)) !== 'MIXED')
      return false;
    return ['NUMBER', 'EMPTY'].includes(this.lens.census(column).typeOf(column));
  }

  get #isRanked(): boolean {
    return this.query.match !== undefined && this.query.orderBy === undefined;
  }

  #searchScope(columns: readonly string[] | undefined): SearchScope {
    return columns ? { only: columns.map((name) => this.storedName(name)) } : (this.lens?.searchScope ?? EVERY_COLUMN);
  }

  /** As `selection`, for a caller that depends only on which rows are visible. */
  #members(): Selection | undefined {
    if (this.#selection || !this.#table) return this.#selection;
    const { lens } = this;
    const given = [...this.#definition.filters.map((filter) => filter.where), ...this.query.where];
    const filters = lens ? [...lens.rule, ...given.map((filter) => lens.filter(filter))] : given;
    const rows = openSelection(this.reading, this.#table, filters);
    const { match } = this.query;
    this.#matched = match && openMatch(this.reading, this.#table, rows, match, this.#searchScope(match.columns));
    this.#selection = this.#matched ?? rows;
    this.reading.dependOn(this.#selection.membersChanged);
    return this.#selection;
  }

  /** The view's order, at least as far as its first `count` rows. */
  #ordered(selection: Selection, count: number): Pick<RowOrder, 'list' | 'keys' | 'positions'> {
    if (this.order.length === 0 && selection instanceof AllRows)
      return { list: selection.store.inserted, keys: [], positions: selection.positions };
    const keys = this.pinnedKeys();
    const order = this.reading.use(selection, `order ${JSON.stringify(keys)}`, () => new RowOrder(selection, keys));
    while (!order.reaches(count)) {
      order.extendTo(count);
      this.reading.finish(order);
    }
    return order;
  }
}
