import { RankedList } from '../order/ranked-list.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';
import { type Cell, isSameCell } from '../values/cell.js';
import type { Columns, Row } from '../values/json.js';
import type { Column } from './column.js';
import { ColumnSet } from './column-set.js';
import { grown } from './grown.js';
import { type Projection, STORED_CELLS } from './projection.js';
import { RecentRows } from './recent-rows.js';
import { RowIds } from './row-ids.js';
import type { RowObserver } from './row-observer.js';
import type { Shape } from './shape.js';
import { type Layout, Shapes } from './shapes.js';

export type { RowObserver } from './row-observer.js';

/** A column's name and its new cell. Undefined removes the cell. */
export type CellChange = readonly [string, Cell | undefined];

const BYTES_PER_ROW = 24;
/** In a smaller table, the recent rows would be a large part of its memory. */
const FEWEST_ROWS_TO_KEEP_RECENT = 10_000;

/** A table's rows. A row is a slot number into the columns; a deleted row's slot is used again. */
export class RowStore {
  readonly columns: ColumnSet = new ColumnSet();
  /** Slots in insertion order. */
  inserted: RankedList = new RankedList((a, b) => this.arrivals[a]! - this.arrivals[b]!);
  /** By slot: the number of the write that added the row, or 0 for a free slot. */
  arrivals: Float64Array = new Float64Array(0);
  /** By slot: the low 32 bits of the number of the write that last changed the row. */
  stamps: Int32Array = new Int32Array(0);
  /** Rows changed so far. */
  writes = 0;
  /** The columns of the change that observers are hearing of. */
  changed: readonly Column[] = [];
  /** What a row shows beside its stored cells. */
  projection: Projection = STORED_CELLS;
  readonly observers: RowObserver[] = [];
  /** These hear, after the observers, of rows that come or go. Each column has its own for changes. */
  readonly watchers: RowObserver[] = [];
  readonly #shapes = new Shapes(this.columns);
  /** The cells of the row that is being put. One list serves all, so that a write makes no garbage. */
  readonly #cells: Cell[] = [];
  #shapeIds: Int32Array = new Int32Array(0);
  #rowIds = new RowIds();
  #recent: RecentRows | undefined = undefined;

  get count(): number {
    return this.#rowIds.size;
  }

  /** One more than the highest slot ever used. */
  get slotCount(): number {
    return this.#rowIds.slotCount;
  }

  /** An estimate of what the rows take now. It falls as soon as rows are deleted. */
  get bytes(): number {
    let bytes = this.count * BYTES_PER_ROW + this.#rowIds.bytes + this.#shapes.bytes;
    for (const column of this.columns.all()) bytes += column.bytesAmong(this.count);
    return bytes;
  }

  /** Returns the function that stops the observer. */
  observe(observer: RowObserver): () => void {
    this.observers.push(observer);
    return () => {
      const position = this.observers.lastIndexOf(observer);
      if (position >= 0) this.observers.splice(position, 1);
    };
  }

  /** The row's slot, or -1. */
  slotOf(rowId: string): number {
    return this.#rowIds.find(rowId);
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    const { arrivals } = this;
    if (this.count === this.slotCount) return countUp(from, to - from, slots);
    let count = 0;
    for (let slot = from; slot < to; slot++) if (arrivals[slot] !== 0) slots[count++] = slot;
    return count;
  }

  shapeAt(slot: number): Shape {
    return this.#shapes.get(this.#shapeIds[slot]!);
  }

  rowIdAt(slot: number): string {
    return this.#rowIds.idAt(slot);
  }

  rowAt(slot: number, projection: Projection = this.projection): Row {
    if (this.slotCount >= FEWEST_ROWS_TO_KEEP_RECENT) this.#recent ??= new RecentRows();
    const recent = this.#recent?.find(slot, projection);
    if (recent) return recent;
    const row = projection.row(this.#rowIds.idAt(slot), this.shapeAt(slot), slot);
    this.#recent?.note(slot, projection, row);
    return row;
  }

  lineAt(slot: number, projection: Projection = this.projection): string {
    return projection.line(this.shapeAt(slot), slot);
  }

  /** Returns the row's slot. */
  put(rowId: string, values: Columns): number {
    const cells = this.#cells;
    const layout = this.#shapes.acquire(values, cells);
    const countBefore = this.count;
    const slot = this.#rowIds.claim(rowId);
    if (slot >= this.columns.capacity) this.#grow(Math.max(16, Math.ceil(slot * 1.5)));
    if (this.count > countBefore) this.#insert(slot, layout, cells, undefined);
    else this.#replace(slot, layout, cells);
    return slot;
  }

  /** Brings back the row that was deleted last, to its place in insertion order. */
  undelete(rowId: string, old: readonly CellChange[], arrival: number): void {
    const layout = this.#shapes.acquireNamed(old.map(([name]) => name));
    this.#insert(
      this.#rowIds.claim(rowId),
      layout,
      old.map(([, cell]) => cell!),
      arrival,
    );
  }

  /** Changes some stored cells, at a cost that follows their number and not the row's width. Each name comes once. */
  update(slot: number, changes: readonly CellChange[]): void {
    const columns: Column[] = [];
    const cells: (Cell | undefined)[] = [];
    const toggled: Column[] = [];
    for (const [name, cell] of changes) {
      const old = this.columns.get(name)?.cell(slot);
      if (isSameCell(old, cell)) continue;
      const column = this.columns.acquire(name);
      columns.push(column);
      cells.push(cell);
      if (old === undefined || cell === undefined) toggled.push(column);
    }
    if (columns.length === 0) return;
    this.#beginChange(slot, columns);
    for (let at = 0; at < columns.length; at++) columns[at]!.set(slot, cells[at]);
    if (toggled.length > 0) this.#reshape(slot, this.#shapes.acquireAfter(this.shapeAt(slot), slot, toggled));
    this.#endChange(slot);
    for (const column of columns) this.columns.release(column);
  }

  /** Gives a computed column's cell a value that differs from the one it has. */
  setComputed(slot: number, column: Column, cell: Cell | undefined): void {
    this.#beginChange(slot, [column]);
    column.set(slot, cell);
    this.#endChange(slot);
  }

  delete(rowId: string): void {
    const slot = this.slotOf(rowId);
    if (slot >= 0) this.deleteAt(slot);
  }

  deleteAt(slot: number): void {
    this.writes++;
    for (const observer of this.observers) observer.beforeWrite(slot, true);
    for (const watcher of this.watchers) watcher.beforeWrite(slot, true);
    const shape = this.shapeAt(slot);
    for (const column of shape.columns) column.remove(slot);
    for (const column of this.columns.computed) column.remove(slot);
    this.#shapes.release(shape);
    this.inserted.remove(slot);
    this.arrivals[slot] = 0;
    this.#recent?.forget(slot);
    this.#rowIds.remove(slot);
  }

  /** Makes room for `count` rows in one step, which leaves less garbage than growing bit by bit. */
  reserve(count: number): void {
    if (count <= this.columns.capacity * 1.5) return;
    this.#grow(count);
    this.#rowIds.reserve(count);
  }

  /** The copy has the stored cells alone, and no observers. It is sound only if nothing is written until it is done. */
  *clone(): Steps<RowStore> {
    const copy = new RowStore();
    copy.columns.copyLayoutFrom(this.columns);
    copy.writes = this.writes;
    copy.arrivals = this.arrivals.slice();
    copy.stamps = this.stamps.slice();
    copy.inserted.fill(this.inserted.slice(0, this.count));
    copy.#shapeIds = this.#shapeIds.slice();
    yield;
    copy.#rowIds = this.#rowIds.clone();
    copy.#shapes.copyFrom(this.#shapes);
    for (const column of this.columns.all()) {
      if (column.kind !== 'stored') continue;
      if (column.count >= HEAVY_SLICE) yield;
      copy.columns.get(column.name)?.copyCellsFrom(column);
    }
    return copy;
  }

  #insert(slot: number, { shape, columns }: Layout, cells: readonly Cell[], arrival: number | undefined): void {
    this.stamps[slot] = ++this.writes;
    this.arrivals[slot] = arrival ?? this.writes;
    this.columns.slotsInUse = this.slotCount;
    this.#shapeIds[slot] = shape.id;
    for (let at = 0; at < columns.length; at++) columns[at]!.add(slot, cells[at]!);
    if (arrival === undefined) this.inserted.append(slot);
    else this.inserted.insert(slot);
    for (const observer of this.observers) observer.afterWrite(slot, true);
    for (const watcher of this.watchers) watcher.afterWrite(slot, true);
  }

  /** Touches only the cells that differ, so that indexes on the other columns have no work. */
  #replace(slot: number, { shape, columns }: Layout, cells: readonly Cell[]): void {
    const oldShape = this.shapeAt(slot);
    const changed: Column[] = [];
    if (oldShape !== shape || shape.isLoose) {
      const kept = new Set(columns);
      for (const column of oldShape.columnsAt(slot)) if (!kept.has(column)) changed.push(column);
    }
    const newCells: (Cell | undefined)[] = changed.map(() => undefined);
    for (let at = 0; at < columns.length; at++) {
      if (isSameCell(columns[at]!.cell(slot), cells[at])) continue;
      changed.push(columns[at]!);
      newCells.push(cells[at]);
    }
    if (changed.length > 0) this.#beginChange(slot, changed);
    for (let at = 0; at < changed.length; at++) changed[at]!.set(slot, newCells[at]);
    this.#reshape(slot, shape);
    if (changed.length > 0) this.#endChange(slot);
  }

  #beginChange(slot: number, columns: readonly Column[]): void {
    this.writes++;
    this.changed = columns;
    for (const column of columns) column.changedBy = this.writes;
    for (const observer of this.observers) observer.beforeWrite(slot, false);
    if (this.watchers.length === 0) return;
    for (const { watchers } of columns) for (const watcher of watchers) watcher.beforeWrite(slot, false);
  }

  #endChange(slot: number): void {
    this.#recent?.forget(slot);
    this.stamps[slot] = this.writes;
    for (const observer of this.observers) observer.afterWrite(slot, false);
    if (this.watchers.length === 0) return;
    for (const { watchers } of this.changed) for (const watcher of watchers) watcher.afterWrite(slot, false);
  }

  #reshape(slot: number, acquired: Shape): void {
    const old = this.shapeAt(slot);
    this.#shapeIds[slot] = acquired.id;
    this.#shapes.release(old);
  }

  #grow(capacity: number): void {
    this.columns.grow(capacity);
    this.arrivals = grown(this.arrivals, capacity);
    this.stamps = grown(this.stamps, capacity);
    this.#shapeIds = grown(this.#shapeIds, capacity);
  }
}

function countUp(first: number, count: number, slots: Int32Array): number {
  for (let at = 0; at < count; at++) slots[at] = first + at;
  return count;
}
