import type { Steps } from '../steps.js';
import { type Cell, isSameCell } from '../values/cell.js';
import type { Columns } from '../values/json.js';
import type { Column } from './column.js';
import type { RowObserver } from './row-observer.js';
import { RowSlots } from './row-slots.js';
import type { Shape } from './shape.js';
import type { Layout } from './shapes.js';

export type { RowObserver } from './row-observer.js';

/** A column's name and its new cell. Undefined removes the cell. */
export type CellChange = readonly [string, Cell | undefined];

const NO_COLUMNS: readonly Column[] = [];

/** A table's rows, with the writes that change them and tell their observers. */
export class RowStore extends RowSlots {
  /** Rows changed so far. */
  writes = 0;
  /** The columns of the change that observers are hearing of, perhaps among others of its row. */
  #changed: readonly Column[] = [];
  #mayBeUnchanged = false;
  readonly observers: RowObserver[] = [];
  /** These hear, after the observers, of rows that come or go. Each column has its own for changes. */
  readonly watchers: RowObserver[] = [];
  /** The cells of the row that is being put. One list serves all, so that a write makes no garbage. */
  readonly #cells: Cell[] = [];

  /** The columns of the change that observers are hearing of. Few ask, so a whole-row write does not list them. */
  get changed(): readonly Column[] {
    if (this.#mayBeUnchanged) this.#changed = this.#changed.filter(({ changedBy }) => changedBy === this.writes);
    this.#mayBeUnchanged = false;
    return this.#changed;
  }

  /** Returns the function that stops the observer. */
  observe(observer: RowObserver): () => void {
    this.observers.push(observer);
    return () => {
      const position = this.observers.lastIndexOf(observer);
      if (position >= 0) this.observers.splice(position, 1);
    };
  }

  /** Returns the row's slot. */
  put(rowId: string, values: Columns): number {
    const cells = this.#cells;
    const layout = this.shapes.acquire(values, cells);
    const countBefore = this.count;
    const slot = this.rowIds.claim(rowId);
    if (slot >= this.columns.capacity) this.grow(Math.max(16, Math.ceil(slot * 1.5)));
    if (this.count > countBefore) this.#insert(slot, layout, cells, undefined);
    else this.#replace(slot, layout, cells);
    return slot;
  }

  /** Brings back the row that was deleted last, to its place in insertion order. */
  undelete(rowId: string, old: readonly CellChange[], arrival: number): void {
    const layout = this.shapes.acquireNamed(old.map(([name]) => name));
    this.#insert(
      this.rowIds.claim(rowId),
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
    if (toggled.length > 0) this.#reshape(slot, this.shapes.acquireAfter(this.shapeAt(slot), slot, toggled));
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
    this.shapes.release(shape);
    this.inserted.remove(slot);
    this.arrivals[slot] = 0;
    this.recent?.forget(slot);
    this.rowIds.remove(slot);
  }

  /** The copy has the stored cells alone, and no observers. It is sound only if nothing is written until it is done. */
  *clone(): Steps<RowStore> {
    const copy = new RowStore();
    copy.writes = this.writes;
    yield* this.copyInto(copy);
    return copy;
  }

  #insert(slot: number, { shape, columns }: Layout, cells: readonly Cell[], arrival: number | undefined): void {
    this.stamps[slot] = ++this.writes;
    this.arrivals[slot] = arrival ?? this.writes;
    this.columns.slotsInUse = this.slotCount;
    this.shapeIds[slot] = shape.id;
    for (let at = 0; at < columns.length; at++) columns[at]!.add(slot, cells[at]!);
    if (arrival === undefined) this.inserted.append(slot);
    else this.inserted.insert(slot);
    for (const observer of this.observers) observer.afterWrite(slot, true);
    for (const watcher of this.watchers) watcher.afterWrite(slot, true);
  }

  /** Touches only the cells that differ, so that indexes on the other columns have no work. */
  #replace(slot: number, { shape, columns }: Layout, cells: readonly Cell[]): void {
    const oldShape = this.shapeAt(slot);
    const write = this.writes + 1;
    let lost = NO_COLUMNS;
    if (oldShape !== shape || shape.isLoose) {
      const kept = new Set(columns);
      lost = oldShape.columnsAt(slot).filter((column) => !kept.has(column));
      for (const column of lost) column.changedBy = write;
    }
    let changes = lost.length > 0;
    for (let at = 0; at < columns.length; at++) {
      if (isSameCell(columns[at]!.cell(slot), cells[at])) continue;
      columns[at]!.changedBy = write;
      changes = true;
    }
    if (!changes) return this.#reshape(slot, shape);
    this.#tellBefore(slot, lost.length > 0 ? [...lost, ...columns] : columns, true);
    for (let at = 0; at < lost.length; at++) lost[at]!.remove(slot);
    for (let at = 0; at < columns.length; at++) if (columns[at]!.changedBy === write) columns[at]!.set(slot, cells[at]);
    this.#reshape(slot, shape);
    this.#endChange(slot);
  }

  #beginChange(slot: number, columns: readonly Column[]): void {
    for (const column of columns) column.changedBy = this.writes + 1;
    this.#tellBefore(slot, columns, false);
  }

  #tellBefore(slot: number, columns: readonly Column[], mayBeUnchanged: boolean): void {
    this.writes++;
    this.#changed = columns;
    this.#mayBeUnchanged = mayBeUnchanged;
    for (const observer of this.observers) observer.beforeWrite(slot, false);
    if (this.watchers.length === 0) return;
    for (const { watchers } of this.changed) for (const watcher of watchers) watcher.beforeWrite(slot, false);
  }

  #endChange(slot: number): void {
    this.recent?.forget(slot);
    this.stamps[slot] = this.writes;
    for (const observer of this.observers) observer.afterWrite(slot, false);
    if (this.watchers.length === 0) return;
    for (const { watchers } of this.changed) for (const watcher of watchers) watcher.afterWrite(slot, false);
  }

  #reshape(slot: number, acquired: Shape): void {
    const old = this.shapeAt(slot);
    this.shapeIds[slot] = acquired.id;
    this.shapes.release(old);
  }
}
