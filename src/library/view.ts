import type { Command, Commit } from '../engine/commands/command.js';
import type { ViewName } from '../engine/commands/command-builder.js';
import type { Filter } from '../engine/filter/filter.js';
import type { SortKeyInput } from '../engine/order/sort-key.js';
import { wholeView } from '../engine/read/view-query.js';
import type { Json } from '../engine/values/json.js';
import type { Connection } from './connection.js';
import { ReadonlyView } from './readonly-view.js';

/** A named set of filters and an order on one table, shared by all who use the name. */
export class View extends ReadonlyView {
  readonly #connection: Connection;
  readonly #name: ViewName;

  /** @internal */
  constructor(connection: Connection, name: ViewName) {
    super(connection, wholeView(name));
    this.#connection = connection;
    this.#name = name;
  }

  /** Replaces the order. Equal rows keep insertion order, and rows with no value come last. */
  sortBy(column: string, ascending: boolean = true): this {
    return this.#change(this.#connection.commands.sortBy(this.#name, column, ascending));
  }

  /** Adds the filter "`column` equals `value`". */
  filterWhere(column: string, value: Json): this {
    return this.#change(this.#connection.commands.filterWhere(this.#name, column, value));
  }

  /** Removes all filters, and keeps the order. */
  clearFilters(): this {
    return this.#change(this.#connection.commands.clearFilters(this.#name));
  }

  /** Adds or replaces the filter with this id. Without `where`, removes it. */
  setFilter(id: string, where?: Filter | null): this {
    return this.#change(this.#connection.commands.setFilter(this.#name, id, where));
  }

  /** Replaces the order. An empty list restores insertion order. */
  setOrder(keys: readonly SortKeyInput[]): this {
    return this.#change(this.#connection.commands.setOrder(this.#name, keys));
  }

  /** Forgets the filters and the order. The rows stay. */
  drop(): Commit {
    return this.#connection.engine.apply(this.#connection.commands.dropView(this.#name));
  }

  #change(command: Command): this {
    this.#connection.engine.apply(command);
    return this;
  }
}
