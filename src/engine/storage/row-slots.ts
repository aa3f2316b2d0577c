import { RankedList } from '../order/ranked-list.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';
import type { Row } from '../values/json.js';
import { ColumnSet } from './column-set.js';
import { grown } from './grown.js';
import { type Projection, STORED_CELLS } from './projection.js';
import { RecentRows } from './recent-rows.js';
import { RowIds } from './row-ids.js';
import type { Shape } from './shape.js';
import { Shapes } from './shapes.js';

const BYTES_PER_ROW = 24;
/** In a smaller table, the recent rows would be a large part of its memory. */
const FEWEST_ROWS_TO_KEEP_RECENT = 10_000;

/** How a table's rows are laid out and read. A row is a slot number into the columns; a deleted row's slot is used again. */
export class RowSlots {
  readonly columns: ColumnSet = new ColumnSet();
  /** Slots in insertion order. */
  inserted: RankedList = new RankedList((a, b) => this.arrivals[a]! - this.arrivals[b]!);
  /** By slot: the number of the write that added the row, or 0 for a free slot. */
  arrivals: Float64Array = new Float64Array(0);
  /** By slot: the low 32 bits of the number of the write that last changed the row. */
  stamps: Int32Array = new Int32Array(0);
  /** What a row shows beside its stored cells. */
  projection: Projection = STORED_CELLS;
  protected readonly shapes: Shapes = new Shapes(this.columns);
  protected shapeIds: Int32Array = new Int32Array(0);
  protected rowIds: RowIds = new RowIds();
  protected recent: RecentRows | undefined = undefined;

  get count(): number {
    return this.rowIds.size;
  }

  /** One more than the highest slot ever used. */
  get slotCount(): number {
    return this.rowIds.slotCount;
  }

  /** An estimate of what the rows take now. It falls as soon as rows are deleted. */
  get bytes(): number {
    let bytes = this.count * BYTES_PER_ROW + this.rowIds.bytes + this.shapes.bytes;
    for (const column of this.columns.all()) bytes += column.bytesAmong(this.count);
    return bytes;
  }

  /** The row's slot, or -1. */
  slotOf(rowId: string): number {
    return this.rowIds.find(rowId);
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    const { arrivals } = this;
    if (this.count === this.slotCount) return countUp(from, to - from, slots);
    let count = 0;
    for (let slot = from; slot < to; slot++) if (arrivals[slot] !== 0) slots[count++] = slot;
    return count;
  }

  shapeAt(slot: number): Shape {
    return this.shapes.get(this.shapeIds[slot]!);
  }

  rowIdAt(slot: number): string {
    return this.rowIds.idAt(slot);
  }

  rowAt(slot: number, projection: Projection = this.projection): Row {
    if (this.slotCount >= FEWEST_ROWS_TO_KEEP_RECENT) this.recent ??= new RecentRows();
    const recent = this.recent?.find(slot, projection);
    if (recent) return recent;
    const row = projection.row(this.rowIds.idAt(slot), this.shapeAt(slot), slot);
    this.recent?.note(slot, projection, row);
    return row;
  }

  lineAt(slot: number, projection: Projection = this.projection): string {
    return projection.line(this.shapeAt(slot), slot);
  }

  /** Makes room for `count` rows in one step, which leaves less garbage than growing bit by bit. */
  reserve(count: number): void {
    if (count <= this.columns.capacity * 1.5) return;
    this.grow(count);
    this.rowIds.reserve(count);
  }

  protected *copyInto(copy: RowSlots): Steps {
    copy.columns.copyLayoutFrom(this.columns);
    copy.arrivals = this.arrivals.slice();
    copy.stamps = this.stamps.slice();
    copy.inserted.fill(this.inserted.slice(0, this.count));
    copy.shapeIds = this.shapeIds.slice();
    yield;
    copy.rowIds = this.rowIds.clone();
    copy.shapes.copyFrom(this.shapes);
    for (const column of this.columns.all()) {
      if (column.kind !== 'stored') continue;
      if (column.count >= HEAVY_SLICE) yield;
      copy.columns.get(column.name)?.copyCellsFrom(column);
    }
  }

  protected grow(capacity: number): void {
    this.columns.grow(capacity);
    this.arrivals = grown(this.arrivals, capacity);
    this.stamps = grown(this.stamps, capacity);
    this.shapeIds = grown(this.shapeIds, capacity);
  }
}

function countUp(first: number, count: number, slots: Int32Array): number {
  for (let at = 0; at < count; at++) slots[at] = first + at;
  return count;
}
