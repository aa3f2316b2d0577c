import {
  BOOLEAN_FALSE,
  BOOLEAN_TRUE,
  type Cell,
  JSON_TEXT,
  MISSING,
  NULL,
  NUMBER,
  STRING,
  cellText,
  tagOf,
} from '../values/cell.js';
import { DenseCells } from './dense-cells.js';
import type { RowObserver } from './row-observer.js';

/** What a column holds, nulls and missing cells aside. `EMPTY` is a column of nulls alone. */
export type ColumnType = 'NUMBER' | 'TEXT' | 'BOOLEAN' | 'JSON' | 'MIXED' | 'EMPTY';

// A column turns dense at one cell in 16 slots, and sparse again at one in 64, so it cannot flap.
const DENSE_SHARE = 16;
const SPARSE_SHARE = 64;
const FEWEST_DENSE_CELLS = 8;
/** Early in a large load, a column that so many rows in a row have had is taken to go on so. */
const TELLING_RUN_OF_CELLS = 1024;

const BYTES_PER_COLUMN = 500;
const BYTES_PER_SPARSE_CELL = 64;

interface TableRoom {
  readonly capacity: number;
  readonly slotsInUse: number;
  /** Stored columns that have gained their first cell or lost their last. */
  readonly cameOrWent: Set<string>;
}

/** Where a column's cells come from. An `unlisted` one is computed too, and no row shows it by its name. */
export type ColumnKind = 'stored' | 'computed' | 'unlisted';

/** The type of a column that has so many cells under each tag. */
export function typeOfCells(countByTag: readonly number[]): ColumnType {
  const kinds: [ColumnType, number][] = [
    ['NUMBER', countByTag[NUMBER]!],
    ['TEXT', countByTag[STRING]!],
    ['JSON', countByTag[JSON_TEXT]!],
    ['BOOLEAN', countByTag[BOOLEAN_TRUE]! + countByTag[BOOLEAN_FALSE]!],
  ];
  const held = kinds.filter(([, count]) => count > 0);
  return held.length > 1 ? 'MIXED' : (held[0]?.[0] ?? 'EMPTY');
}

/** One column's cells by slot. A column that few rows have is a map, and costs no full array. */
export class Column {
  readonly name: string;
  readonly kind: ColumnKind;
  /** Rows that have this column. */
  count = 0;
  /** Shapes and indexes that refer to this column. */
  users = 0;
  /** The number of the last write that changed one of its cells. */
  changedBy = 0;
  /** These hear of each change to a stored or computed cell of a row that stays. */
  readonly watchers: RowObserver[] = [];
  /** Hot loops read this directly, and must read it anew after any write. */
  dense: DenseCells | undefined = undefined;
  #sparse = new Map<number, Cell>();
  #sparseBytes = 0;
  #countByTag = [0, 0, 0, 0, 0, 0, 0];
  readonly #table: TableRoom;

  constructor(name: string, table: TableRoom, kind: ColumnKind = 'stored') {
    this.name = name;
    this.kind = kind;
    this.#table = table;
  }

  /** True while every value is a number: the column then sorts numerically. */
  get isNumeric(): boolean {
    return this.#countByTag[NUMBER]! + this.#countByTag[NULL]! === this.count;
  }

  /** Whether so many rows have this column that looking for it in each row costs little. */
  get isCommon(): boolean {
    return this.count >= FEWEST_DENSE_CELLS && !this.#isRare;
  }

  get type(): ColumnType {
    return typeOfCells(this.#countByTag);
  }

  /** A dense column takes its room in each of the table's rows, whether or not they have it. */
  bytesAmong(rowCount: number): number {
    const cells = this.dense ? rowCount * this.dense.bytesPerSlot + this.dense.dictionary.bytes : this.#sparseBytes;
    return BYTES_PER_COLUMN + 2 * this.name.length + cells;
  }

  cell(slot: number): Cell | undefined {
    return this.dense ? this.dense.get(slot) : this.#sparse.get(slot);
  }

  /** NaN where the cell is not a number. */
  number(slot: number): number {
    const dense = this.dense;
    if (dense) return dense.tags[slot] === NUMBER ? dense.numberAt(slot) : NaN;
    const cell = this.#sparse.get(slot);
    return typeof cell === 'number' ? cell : NaN;
  }

  /** Undefined where the row has no value. */
  text(slot: number): string | undefined {
    const cell = this.cell(slot);
    return cell === undefined || cell === null ? undefined : cellText(cell);
  }

  /** The slot must be empty. */
  add(slot: number, cell: Cell): void {
    if (this.count++ === 0) this.#noteComingOrGoing();
    if (this.dense) {
      this.#countByTag[this.dense.add(slot, cell)]!++;
      return;
    }
    this.#countByTag[tagOf(cell)]!++;
    this.#addSparse(slot, cell);
    const fillsRoom = this.count >= FEWEST_DENSE_CELLS && this.count * DENSE_SHARE >= this.#table.capacity;
    if (fillsRoom || (this.count >= TELLING_RUN_OF_CELLS && this.count === this.#table.slotsInUse)) this.#turnDense();
  }

  remove(slot: number): void {
    const tag = this.dense ? this.dense.remove(slot) : this.#removeSparse(slot);
    if (tag === MISSING) return;
    if (--this.count === 0) this.#noteComingOrGoing();
    this.#countByTag[tag]!--;
    if (this.dense && this.#isRare) this.#turnSparse(this.dense);
  }

  /** Undefined empties the slot. */
  set(slot: number, cell: Cell | undefined): void {
    this.remove(slot);
    if (cell !== undefined) this.add(slot, cell);
  }

  /** Follows the table to a larger capacity. */
  grow(): void {
    if (!this.dense) return;
    if (this.#isRare) this.#turnSparse(this.dense);
    else this.dense.grow(this.#table.capacity);
  }

  copyCellsFrom(source: Column): void {
    this.count = source.count;
    this.dense = source.dense?.clone();
    this.#sparse = new Map(source.#sparse);
    this.#sparseBytes = source.#sparseBytes;
    this.#countByTag = source.#countByTag.slice();
  }

  get #isRare(): boolean {
    return this.count * SPARSE_SHARE < this.#table.slotsInUse;
  }

  #noteComingOrGoing(): void {
    if (this.kind === 'stored') this.#table.cameOrWent.add(this.name);
  }

  #addSparse(slot: number, cell: Cell): void {
    this.#sparse.set(slot, cell);
    this.#sparseBytes += sparseBytes(cell);
  }

  #removeSparse(slot: number): number {
    const cell = this.#sparse.get(slot);
    if (cell !== undefined) this.#sparseBytes -= sparseBytes(cell);
    this.#sparse.delete(slot);
    return tagOf(cell);
  }

  #turnDense(): void {
    const dense = new DenseCells(this.#table.capacity);
    for (const [slot, cell] of this.#sparse) dense.add(slot, cell);
    this.dense = dense;
    this.#sparse = new Map();
    this.#sparseBytes = 0;
  }

  #turnSparse(dense: DenseCells): void {
    this.dense = undefined;
    for (let slot = 0; slot < dense.tags.length; slot++) {
      if (dense.tags[slot] !== MISSING) this.#addSparse(slot, dense.get(slot)!);
    }
  }
}

function sparseBytes(cell: Cell): number {
  return BYTES_PER_SPARSE_CELL + (tagOf(cell) >= STRING ? 2 * cellText(cell).length : 0);
}
