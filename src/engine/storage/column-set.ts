import { Column } from './column.js';

/** A table's columns by name. A column lives while a row's shape or an index uses it. */
export class ColumnSet {
  /** Slots that each dense column has room for. */
  capacity = 0;
  /** Leaves out the room that is only reserved. */
  slotsInUse = 0;
  readonly #byName = new Map<string, Column>();

  get(name: string): Column | undefined {
    return this.#byName.get(name);
  }

  /** Includes columns that no row has, but an index waits for. */
  all(): Iterable<Column> {
    return this.#byName.values();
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

  release(column: Column): void {
    if (--column.users === 0) this.#byName.delete(column.name);
  }

  grow(capacity: number): void {
    this.capacity = capacity;
    for (const column of this.#byName.values()) column.grow();
  }
}
