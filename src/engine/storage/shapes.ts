import { type Cell, toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { compareText } from '../values/text.js';
import type { Column } from './column.js';
import type { ColumnSet } from './column-set.js';
import { StringTable } from './string-table.js';

/** The set of columns that some rows share. Reading a row visits these, however many the table has. */
export interface Shape {
  readonly id: number;
  /** Ascending by name. */
  readonly columns: readonly Column[];
  /** An object with every column as an own key, kept only for a shape of many rows. See `blankRow`. */
  template: Columns | undefined;
  rows: number;
}

/** A shape, with its columns in the order that one writer names them. */
export interface Layout {
  readonly shape: Shape;
  readonly names: readonly string[];
  readonly columns: readonly Column[];
}

const RECENT_LAYOUTS = 8;
const FEWEST_ROWS_FOR_TEMPLATE = 16;

/** A new object with the shape's columns as own keys, so that `__proto__` is then assigned as a plain key. */
export function blankRow(shape: Shape): Columns {
  if (shape.template) return { ...shape.template };
  const blank = Object.fromEntries(shape.columns.map(({ name }) => [name, null]));
  if (shape.rows >= FEWEST_ROWS_FOR_TEMPLATE) shape.template = { ...blank };
  return blank;
}

export class Shapes {
  readonly #columns: ColumnSet;
  #ids = new StringTable();
  #byId: (Shape | undefined)[] = [];
  #recent: Layout[] = [];

  constructor(columns: ColumnSet) {
    this.#columns = columns;
  }

  /** A shape's list of columns grows with its key. */
  get bytes(): number {
    return this.#ids.bytes * 2;
  }

  get(id: number): Shape {
    return this.#byId[id]!;
  }

  /**
   * Counts one more row of the shape of `values`, and writes its cells into `cells`, in the layout's
   * order. Each call must be matched by one `release`.
   */
  acquire(values: Columns, cells: Cell[]): Layout {
    const layout = this.#layoutOf(values, cells);
    layout.shape.rows++;
    return layout;
  }

  release(shape: Shape): void {
    if (--shape.rows > 0) return;
    this.#ids.remove(shape.id);
    this.#byId[shape.id] = undefined;
    this.#recent = this.#recent.filter((layout) => layout.shape !== shape);
    for (const column of shape.columns) this.#columns.release(column);
  }

  copyFrom(source: Shapes): void {
    this.#ids = source.#ids.clone();
    this.#byId = source.#byId.map(
      (shape) => shape && { ...shape, columns: this.#acquireColumns(shape.columns.map(({ name }) => name)) },
    );
  }

  #layoutOf(values: Columns, cells: Cell[]): Layout {
    const recent = this.#recent;
    for (let at = 0; at < recent.length; at++) if (readCells(values, recent[at]!.names, cells)) return recent[at]!;
    const names = Object.keys(values);
    readCells(values, names, cells);
    return this.#newLayout(names);
  }

  #newLayout(names: readonly string[]): Layout {
    const sorted = names.toSorted(compareText);
    const id = this.#ids.intern(JSON.stringify(sorted));
    const shape = (this.#byId[id] ??= {
      id,
      columns: this.#acquireColumns(sorted),
      template: undefined,
      rows: 0,
    });
    const layout = { shape, names, columns: names.map((name) => this.#columns.get(name)!) };
    if (this.#recent.unshift(layout) > RECENT_LAYOUTS) this.#recent.pop();
    return layout;
  }

  #acquireColumns(names: readonly string[]): Column[] {
    return names.map((name) => this.#columns.acquire(name));
  }
}

/** Returns false unless the keys of `values` are `names`. V8 runs this form of loop with no look-up by name. */
function readCells(values: Columns, names: readonly string[], cells: Cell[]): boolean {
  let at = 0;
  for (const name in values) {
    if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
    if (at === names.length || name !== names[at]) return false;
    cells[at++] = toCell(values[name]!);
  }
  return at === names.length;
}
