import { Column } from './column.js';

// Any string can be a user's column name, so these begin with one that no client can know. No result depends on it.
const UNLISTED_PREFIX = `\0${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}:`;
let lastUnlisted = 0;

/** The name of a column that no row ever has. */
export const NO_COLUMN: string = UNLISTED_PREFIX;

/** A table's columns by name. A column lives while a row's shape or an index uses it. */
export class ColumnSet {
  /** Slots that each dense column has room for. */
  capacity = 0;
  /** Leaves out the room that is only reserved. */
  slotsInUse = 0;
  /** The columns that are in no row's shape, since their cells are computed. */
  readonly computed = new Set<Column>();
  readonly cameOrWent = new Set<string>();
  /** The stored columns that rows had when the last commit ended, as they first appeared. */
  order = new Set<string>();
  readonly #byName = new Map<string, Column>();

  get(name: string): Column | undefined {
    return this.#byName.get(name);
  }

  /** Includes columns that no row has, but an index waits for. Leaves out unlisted ones. */
  all(): Column[] {
    return [...this.#byName.values()].filter(({ kind }) => kind !== 'unlisted');
  }

  /** Each call must be matched by one `release`. */
  acquire(name: string): Column {
    let column = this.#byName.get(name);
    if (!column) {
      column = new Column(name, this);
      this.#byName.set(name, column);
    }
    column.users++;
    return column;
  }

  /**
   * As `acquire`, for a new column of computed cells. With no name, it is unlisted. No row may have
   * a stored cell of that name, and no index may be using it yet.
   */
  acquireComputed(name?: string): Column {
    const column =
      name === undefined
        ? new Column(`${UNLISTED_PREFIX}${++lastUnlisted}`, this, 'unlisted')
        : new Column(name, this, 'computed');
    this.#byName.set(column.name, column);
    this.computed.add(column);
    column.users++;
    return column;
  }

  release(column: Column): void {
    if (--column.users > 0) return;
    this.computed.delete(column);
    if (this.#byName.get(column.name) === column) this.#byName.delete(column.name);
  }

  /** Ends a commit. Columns that are new in it take their places as in `wanted`, and then as they came. */
  settleOrder(wanted?: readonly string[]): void {
    if (this.cameOrWent.size === 0) return;
    for (const name of [...(wanted ?? []), ...this.cameOrWent]) {
      const column = this.#byName.get(name);
      if (column?.kind === 'stored' && column.count > 0) this.order.add(name);
      else this.order.delete(name);
    }
    this.cameOrWent.clear();
  }

  putFirst(names: readonly string[]): void {
    this.order = new Set([...names.filter((name) => this.order.has(name)), ...this.order]);
  }

  copyLayoutFrom(source: ColumnSet): void {
    this.capacity = source.capacity;
    this.slotsInUse = source.slotsInUse;
    this.order = new Set(source.order);
  }

  grow(capacity: number): void {
    this.capacity = capacity;
    for (const column of this.#byName.values()) column.grow();
  }
}
