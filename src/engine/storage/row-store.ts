import { RankedList } from '../order/ranked-list.js';
import type { Steps } from '../steps.js';
import { type Cell, isSameCell } from '../values/cell.js';
import type { Columns, Row } from '../values/json.js';
import { ColumnSet } from './column-set.js';
import { grown } from './grown.js';
import { columnsAt, readColumns, readLine } from './read-row.js';
import { RowIds } from './row-ids.js';
import { type Layout, type Shape, Shapes } from './shapes.js';

/**
 * Hears of each row that changes. `whole` is true when the row comes or goes. Otherwise the columns
 * that change are those whose `changedBy` is the store's `writes`.
 */
export interface RowObserver {
  /** The row is still as it was. */
  beforeWrite(slot: number, whole: boolean): void;
  afterWrite(slot: number, whole: boolean): void;
}

const BYTES_PER_ROW = 24;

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
  readonly observers: RowObserver[] = [];
  readonly #shapes = new Shapes(this.columns);
  /** The cells of the row that is being put. One list serves all, so that a write makes no garbage. */
  readonly #cells: Cell[] = [];
  #shapeIds: Int32Array = new Int32Array(0);
  #rowIds = new RowIds();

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

  rowAt(slot: number): Row {
    return { rowId: this.#rowIds.idAt(slot), columns: readColumns(this.shapeAt(slot), slot) };
  }

  lineAt(slot: number): string {
    return readLine(this.shapeAt(slot), slot);
  }

  put(rowId: string, values: Columns): void {
    const cells = this.#cells;
    const layout = this.#shapes.acquire(values, cells);
    const countBefore = this.count;
    const slot = this.#rowIds.claim(rowId);
    if (slot >= this.columns.capacity) this.#grow(Math.max(16, Math.ceil(slot * 1.5)));
    if (this.count > countBefore) this.#insert(slot, layout, cells);
    else this.#replace(slot, layout, cells);
  }

  delete(rowId: string): void {
    const slot = this.slotOf(rowId);
    if (slot < 0) return;
    this.writes++;
    for (const observer of this.observers) observer.beforeWrite(slot, true);
    const shape = this.shapeAt(slot);
    for (const column of shape.columns) column.remove(slot);
    this.#shapes.release(shape);
    this.inserted.remove(slot);
    this.arrivals[slot] = 0;
    this.#rowIds.remove(slot);
  }

  /** Makes room for `count` rows in one step, which leaves less garbage than growing by turns. */
  reserve(count: number): void {
    if (count <= this.columns.capacity * 1.5) return;
    this.#grow(count);
    this.#rowIds.reserve(count);
  }

  /** The copy has no observers. It is sound only if nothing is written until it is done. */
  *clone(): Steps<RowStore> {
    const copy = new RowStore();
    copy.columns.capacity = this.columns.capacity;
    copy.columns.slotsInUse = this.columns.slotsInUse;
    copy.writes = this.writes;
    copy.arrivals = this.arrivals.slice();
    copy.stamps = this.stamps.slice();
    copy.inserted.fill(this.inserted.slice(0, this.count));
    copy.#shapeIds = this.#shapeIds.slice();
    yield;
    copy.#rowIds = this.#rowIds.clone();
    copy.#shapes.copyFrom(this.#shapes);
    for (const column of this.columns.all()) {
      yield;
      copy.columns.get(column.name)?.copyCellsFrom(column);
    }
    return copy;
  }

  #insert(slot: number, { shape, columns }: Layout, cells: readonly Cell[]): void {
    this.arrivals[slot] = this.stamps[slot] = ++this.writes;
    this.columns.slotsInUse = this.slotCount;
    this.#shapeIds[slot] = shape.id;
    for (let at = 0; at < columns.length; at++) columns[at]!.add(slot, cells[at]!);
    this.inserted.append(slot);
    for (const observer of this.observers) observer.afterWrite(slot, true);
  }

  /** Touches only the cells that differ, so that indexes on the other columns have no work. */
  #replace(slot: number, { shape, columns }: Layout, cells: readonly Cell[]): void {
    const write = this.writes + 1;
    const oldShape = this.shapeAt(slot);
    const oldColumns = columnsAt(oldShape, slot);
    let changed = oldColumns.length !== columns.length;
    // Marks every old column; the loop below clears the mark from those that keep their cell.
    for (const column of oldColumns) column.changedBy = write;
    for (let at = 0; at < columns.length; at++) {
      const isSame = isSameCell(columns[at]!.cell(slot), cells[at]!);
      columns[at]!.changedBy = isSame ? 0 : write;
      changed ||= !isSame;
    }
    if (changed) {
      this.writes = write;
      for (const observer of this.observers) observer.beforeWrite(slot, false);
      for (const column of oldColumns) if (column.changedBy === write) column.remove(slot);
      for (let at = 0; at < columns.length; at++)
        if (columns[at]!.changedBy === write) columns[at]!.add(slot, cells[at]!);
      this.stamps[slot] = write;
    }
    this.#shapeIds[slot] = shape.id;
    if (changed) for (const observer of this.observers) observer.afterWrite(slot, false);
    this.#shapes.release(oldShape);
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
