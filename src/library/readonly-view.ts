import { checkId, checkList, checkObject, checkString } from '../engine/arguments.js';
import { type Filter, checkOperand } from '../engine/filter/filter.js';
import { defaultEngineLimits as limits } from '../engine/limits.js';
import type { SortKey } from '../engine/order/sort-key.js';
import type { ReadGroup } from '../engine/read/group-reader.js';
import {
  QUERY_OPTIONS,
  type QueryOptions,
  type ViewQuery,
  checkWindow,
  refineQuery,
} from '../engine/read/view-query.js';
import { ViewReader } from '../engine/read/view-reader.js';
import type { NamedFilter } from '../engine/table.js';
import { checkGroupQuery } from '../engine/totals/group-query.js';
import type { Totals } from '../engine/totals/totals.js';
import type { Json, Row } from '../engine/values/json.js';
import { type ViewChange, diffWindows } from '../engine/window/diff-windows.js';
import { type WindowState, readWindow } from '../engine/window/window-state.js';
import { type Connection, checkFunction } from './connection.js';
import { type Group, type GroupOptions, WINDOW_FIELDS, type WindowOptions, recordMaker } from './groups.js';
import { type Outline, type OutlineOptions, readOutline } from './outline.js';

/** Reads a view. Every answer is current, and is the caller's own to keep or change. */
export class ReadonlyView {
  readonly #connection: Connection;
  readonly #query: ViewQuery;

  /** @internal */
  constructor(connection: Connection, query: ViewQuery) {
    this.#connection = connection;
    this.#query = query;
  }

  get table(): string {
    return this.#query.table;
  }

  get name(): string {
    return this.#query.view;
  }

  get version(): number {
    return this.#read((view) => view.version);
  }

  /** The number of visible rows. */
  get count(): number {
    return this.#read((view) => view.count);
  }

  /** The named view's filters. A private `where` is not among them. */
  get filters(): NamedFilter[] {
    return this.#read((view) => structuredClone([...view.filters]));
  }

  get order(): SortKey[] {
    return this.#read((view) => structuredClone([...view.order]));
  }

  /** One `column=value …` line for each visible row, in order. */
  getView(): string[] {
    return this.#read((view) => view.lines());
  }

  rows(window: WindowOptions = {}): Row[] {
    return this.#read((view) => view.rows(checkWindow(checkObject(window, 'window', WINDOW_FIELDS))));
  }

  /** The row's position from 0, or null if it is absent or hidden. */
  indexOf(rowId: string): number | null {
    return this.#read((view) => view.indexOf(checkId(rowId, 'rowId')));
  }

  /** The position of the first row whose first sort key is at or after `value`, or null. */
  locate(value: Json): number | null {
    return this.#read((view) => view.locate(checkOperand(value, 'value', limits)));
  }

  /** Totals of the visible cells of `column` that are numbers, in the rows that pass `where`. */
  totals(column: string, where?: Filter): Totals {
    return this.query({ where }).#read((view) => view.totals(checkString(column, 'column')));
  }

  groups<Column extends string = never>(by: readonly string[], options: GroupOptions<Column> = {}): Group<Column>[] {
    const input = checkObject(options, 'options', [...WINDOW_FIELDS, 'orderBy', 'having', 'totals']);
    const query = checkGroupQuery({ ...input, by }, limits);
    const columns = checkList(input.totals ?? [], 'totals', checkString);
    const totalsOf = recordMaker(columns, (group: ReadGroup, column) => group.totals(column));
    return this.#read((view) =>
      view
        .groups(query)
        .list(checkWindow(input))
        .map((group) => ({ key: group.key, count: group.count, totals: totalsOf(group) })),
    );
  }

  groupCount(by: readonly string[], options: Pick<GroupOptions, 'having'> = {}): number {
    const query = checkGroupQuery({ ...checkObject(options, 'options', ['having']), by }, limits);
    return this.#read((view) => view.groups(query).count);
  }

  /** The view as a report: a grand total, and then nested groups with their subtotals, as one list of lines. */
  outline<Column extends string = never, Running extends string = never, Figure extends keyof Totals = keyof Totals>(
    by: readonly string[],
    options: OutlineOptions<Column, Running, Figure> = {},
  ): Outline<Column, Running, Figure> {
    return this.#read((view) => readOutline(view, by, options));
  }

  /** A private view: this one as the options change it, for no one else. */
  query(options: QueryOptions): ReadonlyView {
    return new ReadonlyView(
      this.#connection,
      refineQuery(this.#query, checkObject(options, 'options', QUERY_OPTIONS), limits),
    );
  }

  /**
   * Calls `listener` at once with the whole window, and with the difference after each commit that
   * changes the window or the count. Returns the function that stops it.
   */
  onChange(listener: (change: ViewChange) => void, window: WindowOptions = {}): () => void {
    checkFunction(listener, 'listener');
    const checked = checkWindow(checkObject(window, 'window', WINDOW_FIELDS));
    let shown: WindowState | undefined;
    return this.#connection.follow(
      () => this.#read((view) => readWindow(view, checked, shown)),
      (state) => {
        const change = diffWindows(shown, state);
        shown = state;
        // The next difference is worked out from these rows, so the listener gets copies.
        if (change) listener(structuredClone(change));
      },
    );
  }

  #read<Result>(read: (view: ViewReader) => Result): Result {
    return this.#connection.read((reading) => read(new ViewReader(reading, this.#query)));
  }
}
