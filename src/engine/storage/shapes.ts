import { type Cell, toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { compareText } from '../values/text.js';
import type { Column } from './column.js';
import type { ColumnSet } from './column-set.js';
import { StringTable } from './string-table.js';

/** The columns that some rows have. Reading a row visits these, however many the table has. */
export interface Shape {
  readonly id: number;
  /** Ascending by name. */
  readonly columns: readonly Column[];
  /** Whether a row may lack some of them. */
  readonly isLoose: boolean;
  /** For readers to keep: an object with every column as a key, which is quick to copy. */
  template: Columns | undefined;
  rows: number;
}

/** A shape, and one row's columns in the order that its writer names them. */
export interface Layout {
  readonly shape: Shape;
  readonly names: readonly string[];
  readonly columns: readonly Column[];
}

const RECENT_LAYOUTS = 8;
/** Twenty optional columns can make a million shapes. Past this many, rows of common columns share a loose one. */
const MOST_EXACT_SHAPES = 16;

export class Shapes {
  readonly #columns: ColumnSet;
  #ids = new StringTable();
  #byId: (Shape | undefined)[] = [];
  #recent: Layout[] = [];
  #loose: { readonly shape: Shape; readonly columnByName: ReadonlyMap<string, Column> } | undefined;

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
    if (this.#loose?.shape === shape) this.#loose = undefined;
    for (const column of shape.columns) this.#columns.release(column);
  }

  copyFrom(source: Shapes): void {
    this.#ids = source.#ids.clone();
    this.#byId = source.#byId.map(
      (shape) => shape && { ...shape, columns: shape.columns.map(({ name }) => this.#columns.acquire(name)) },
    );
  }

  #layoutOf(values: Columns, cells: Cell[]): Layout {
    const recent = this.#recent;
    if (recent[0] && readCells(values, recent[0].names, cells)) return recent[0];
    const names = Object.keys(values);
    for (let at = 0; at < names.length; at++) cells[at] = toCell(values[names[at]!]!);
    const known = recentWith(recent, names);
    if (known) return known;
    const layout = this.#looseLayout(names) ?? this.#layoutIn(this.#shapeOf(names, false), names);
    if (recent.unshift(layout) > RECENT_LAYOUTS) recent.pop();
    return layout;
  }

  #looseLayout(names: readonly string[]): Layout | undefined {
    const loose = this.#loose;
    const columns = names.map((name) => loose?.columnByName.get(name));
    if (loose && !columns.includes(undefined)) return { shape: loose.shape, names, columns: columns as Column[] };

    const isCommon = (name: string): boolean => this.#columns.get(name)?.isCommon ?? false;
    if (this.#ids.size < MOST_EXACT_SHAPES || !names.every(isCommon)) return undefined;
    const shape = this.#shapeOf([...new Set([...names, ...(loose?.columnByName.keys() ?? [])])].filter(isCommon), true);
    this.#loose = { shape, columnByName: new Map(shape.columns.map((column) => [column.name, column])) };
    return this.#layoutIn(shape, names);
  }

  #layoutIn(shape: Shape, names: readonly string[]): Layout {
    return { shape, names, columns: names.map((name) => this.#columns.get(name)!) };
  }

  #shapeOf(names: readonly string[], isLoose: boolean): Shape {
    const sorted = names.toSorted(compareText);
    const id = this.#ids.intern(JSON.stringify(isLoose ? [sorted] : sorted));
    return (this.#byId[id] ??= {
      id,
      columns: sorted.map((name) => this.#columns.acquire(name)),
      isLoose,
      template: undefined,
      rows: 0,
    });
  }
}

/** Moves the layout with these names to the front, if there is one. */
function recentWith(recent: Layout[], names: readonly string[]): Layout | undefined {
  const position = recent.findIndex(
    (layout) => layout.names.length === names.length && layout.names.every((name, at) => name === names[at]),
  );
  if (position < 0) return undefined;
  [recent[0], recent[position]] = [recent[position]!, recent[0]!];
  return recent[0];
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
