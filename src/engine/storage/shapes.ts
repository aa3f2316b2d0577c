import { type Cell, toCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import { compareText } from '../values/text.js';
import type { Column } from './column.js';
import type { ColumnSet } from './column-set.js';
import { Shape } from './shape.js';
import { StringTable } from './string-table.js';

/** A shape, and one row's columns in the order that its writer names them. */
export interface Layout {
  readonly shape: Shape;
  readonly names: readonly string[];
  readonly columns: readonly Column[];
}

const RECENT_LAYOUTS = 8;
/** Twenty optional columns can make a million shapes. Past this many, rows of common columns share a loose one. */
const MOST_EXACT_SHAPES = 16;
/** A row gets a whole new shape once an eighth of its columns have come or gone, so each change pays for eight. */
const COLUMNS_PER_STEP = 8;
const BYTES_PER_SHAPE = 150;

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
    return this.#ids.bytes * 2 + this.#ids.size * BYTES_PER_SHAPE;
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

  /** As `acquire`, for a row with these columns. */
  acquireNamed(names: readonly string[]): Layout {
    const layout = this.#layoutWith(names);
    layout.shape.rows++;
    return layout;
  }

  /** As `acquire`, for a row of `old` that has just gained or lost its cells in the `toggled` columns. */
  acquireAfter(old: Shape, slot: number, toggled: readonly Column[]): Shape {
    let shape = old;
    if ((old.depth + toggled.length) * COLUMNS_PER_STEP < old.rootWidth) {
      for (const column of toggled) shape = this.#stepFrom(shape, column, column.cell(slot) !== undefined);
    } else {
      const held = [...new Set([...old.columns, ...toggled])].filter((column) => column.cell(slot) !== undefined);
      shape = this.#layoutWith(held.map(({ name }) => name)).shape;
    }
    shape.rows++;
    return shape;
  }

  release(released: Shape): void {
    for (let shape: Shape | undefined = released; shape && --shape.rows === 0; shape = shape.step?.base) {
      this.#ids.remove(shape.id);
      this.#byId[shape.id] = undefined;
      this.#recent = this.#recent.filter((layout) => layout.shape !== shape);
      if (this.#loose?.shape === shape) this.#loose = undefined;
      for (const column of shape.ownColumns) this.#columns.release(column);
    }
  }

  copyFrom(source: Shapes): void {
    this.#ids = source.#ids.clone();
    this.#byId = source.#byId.map(() => undefined);
    const shapes = source.#byId.filter((shape) => shape !== undefined);
    for (const { id, ownColumns, isLoose, step, rows } of shapes.toSorted((a, b) => a.depth - b.depth)) {
      const columns = ownColumns.map(({ name }) => this.#columns.acquire(name));
      const copy = new Shape(id, columns, isLoose, step && { ...step, base: this.get(step.base.id) });
      copy.rows = rows;
      this.#byId[id] = copy;
    }
  }

  #stepFrom(base: Shape, column: Column, adds: boolean): Shape {
    const id = this.#ids.intern(`${base.id}${adds ? '+' : '-'}${column.name}`);
    if (!this.#byId[id]) {
      base.rows++;
      this.#byId[id] = new Shape(id, [this.#columns.acquire(column.name)], base.isLoose, { base, adds });
    }
    return this.#byId[id];
  }

  #layoutOf(values: Columns, cells: Cell[]): Layout {
    const recent = this.#recent;
    if (recent[0] && readCells(values, recent[0].names, cells)) return recent[0];
    const names = Object.keys(values);
    for (let at = 0; at < names.length; at++) cells[at] = toCell(values[names[at]!]!);
    return this.#layoutWith(names);
  }

  #layoutWith(names: readonly string[]): Layout {
    const recent = this.#recent;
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
    return (this.#byId[id] ??= new Shape(
      id,
      sorted.map((name) => this.#columns.acquire(name)),
      isLoose,
    ));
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
