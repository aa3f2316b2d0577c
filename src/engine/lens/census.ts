import { LiveIndex } from '../indexes/live-index.js';
import type { Selection } from '../indexes/selection.js';
import { type Column, type ColumnType, typeOfCells } from '../storage/column.js';
import { MISSING, tagOf } from '../values/cell.js';

const BYTES_PER_COLUMN = 200;

/** Counts a selection's cells by column and kind, so that a column's type can leave out hidden rows. */
export class Census extends LiveIndex {
  readonly #only: Column | undefined;
  /** By tag. The place of `MISSING` holds the total. */
  readonly #countsByColumn = new Map<string, number[]>();

  /** With no column, it counts all that rows show. */
  constructor(selection: Selection, column: string | undefined) {
    super(selection.store);
    this.#only = column === undefined ? undefined : this.useColumn(column);
    this.readsEveryColumn = column === undefined;
    this.startScan(selection);
  }

  get bytes(): number {
    return this.#countsByColumn.size * BYTES_PER_COLUMN;
  }

  /** The columns that some row has. */
  get names(): string[] {
    return [...this.#countsByColumn.keys()];
  }

  typeOf(column: string): ColumnType {
    const counts = this.#countsByColumn.get(column);
    return counts ? typeOfCells(counts) : 'EMPTY';
  }

  protected enter(slot: number): void {
    this.#countRow(slot, 1);
  }

  protected leave(slot: number): void {
    this.#countRow(slot, -1);
  }

  #countRow(slot: number, change: number): void {
    if (this.#only) return this.#count(this.#only, slot, change);
    for (const { cells } of this.store.projection.fields(this.store.shapeAt(slot))) this.#count(cells, slot, change);
  }

  #count(column: Column, slot: number, change: number): void {
    const tag = tagOf(column.cell(slot));
    if (tag === MISSING) return;
    let counts = this.#countsByColumn.get(column.name);
    if (!counts) this.#countsByColumn.set(column.name, (counts = [0, 0, 0, 0, 0, 0, 0]));
    counts[tag]! += change;
    if ((counts[MISSING]! += change) === 0) this.#countsByColumn.delete(column.name);
  }
}
