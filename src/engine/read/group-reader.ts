import { ColumnTotals } from '../indexes/column-totals.js';
import { GroupOrder } from '../indexes/group-order.js';
import { Grouping, type KeyPart } from '../indexes/grouping.js';
import type { Selection } from '../indexes/selection.js';
import type { GroupFigure, GroupQuery } from '../totals/group-query.js';
import type { Totals } from '../totals/totals.js';
import type { Reading } from './reading.js';
import type { Window } from './view-query.js';

export interface ReadGroup {
  readonly key: KeyPart[];
  readonly count: number;
  totals(column: string): Totals;
}

/** The view whose rows are grouped. */
interface GroupedView {
  readonly reading: Reading;
  selection(): Selection | undefined;
  storedName(column: string): string;
  isNumeric(column: string): boolean;
}

/** Answers questions about a view's rows grouped by some columns. */
export class GroupReader {
  readonly #view: GroupedView;
  readonly #query: GroupQuery;
  readonly #grouping: Grouping | undefined;
  readonly #isNumeric: readonly boolean[];

  constructor(view: GroupedView, query: GroupQuery) {
    const by = query.by.map((column) => view.storedName(column));
    const stored = <Figure extends GroupFigure>(figure: Figure): Figure =>
      figure.column === undefined ? figure : { ...figure, column: view.storedName(figure.column) };
    const selection = view.selection();
    const key = `groups ${JSON.stringify(by)}`;
    this.#view = view;
    this.#query = { by, orderBy: query.orderBy.map(stored), having: query.having.map(stored) };
    this.#grouping =
      selection && view.reading.finish(view.reading.use(selection, key, () => new Grouping(selection, by)));
    this.#isNumeric = query.by.map((column) => view.isNumeric(column));
  }

  get count(): number {
    if (!this.#grouping) return 0;
    return this.#query.having.length === 0 ? this.#grouping.count : this.#ordered(this.#grouping).list.length;
  }

  list({ offset, limit }: Window): ReadGroup[] {
    const grouping = this.#grouping;
    if (!grouping) return [];
    return Array.from(this.#ordered(grouping).list.slice(offset, offset + limit), (id) => {
      const { key, count } = grouping.groups[id]!;
      return {
        key: key.map((part, at) => (part === null || this.#isNumeric[at] ? part : String(part))),
        count,
        totals: (column) => this.#totals(grouping, this.#view.storedName(column)).of(id),
      };
    });
  }

  #totals(grouping: Grouping, column: string): ColumnTotals {
    const { reading } = this.#view;
    return reading.finish(
      reading.use(grouping, `totals ${column}`, () => new ColumnTotals(grouping.selection, grouping, column)),
    );
  }

  #ordered(grouping: Grouping): GroupOrder {
    const { orderBy, having } = this.#query;
    const { reading } = this.#view;
    const totals = new Map<string, ColumnTotals>();
    for (const { column } of [...orderBy, ...having]) {
      if (column !== undefined) totals.set(column, this.#totals(grouping, column));
    }
    const spec = { isNumeric: this.#isNumeric, orderBy, having };
    const use = (): GroupOrder =>
      reading.use(grouping, `order ${JSON.stringify(spec)}`, () => new GroupOrder(grouping, spec, totals));
    if (!use().isUsable) reading.engine.indexes.drop(use());
    const order = use();
    order.catchUp();
    return reading.finish(order);
  }
}
