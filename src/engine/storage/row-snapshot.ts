import type { Cell } from '../values/cell.js';
import type { Row } from '../values/json.js';
import { lineOf } from '../values/row.js';
import type { Column } from './column.js';
import type { Projection } from './projection.js';
import type { RowObserver, RowStore } from './row-store.js';

/**
 * Some rows as they were at one version, to be read at leisure while writes go on. It costs four
 * bytes a row, plus a copy of each cell that is changed meanwhile. Its reader must `release` it.
 */
export class RowSnapshot implements RowObserver {
  readonly #store: RowStore | undefined;
  readonly #slots: Int32Array;
  readonly #projection: Projection | undefined;
  readonly #lastWrite: number;
  readonly #oldCells = new Map<number, Map<Column, Cell | undefined>>();
  readonly #deleted = new Map<number, Row>();
  readonly #stop: (() => void) | undefined;

  constructor(store: RowStore | undefined, slots: Int32Array, projection: Projection | undefined = store?.projection) {
    this.#store = store;
    this.#slots = slots;
    this.#projection = projection;
    this.#lastWrite = store?.writes ?? 0;
    this.#stop = store?.observe(this);
  }

  get count(): number {
    return this.#slots.length;
  }

  rows(from: number, to: number): Row[] {
    return Array.from(this.#slots.subarray(from, to), (slot) => this.#rowAt(slot));
  }

  lines(from: number, to: number): string[] {
    return Array.from(this.#slots.subarray(from, to), (slot) =>
      this.#deleted.has(slot) || this.#oldCells.has(slot)
        ? lineOf(this.#rowAt(slot).columns)
        : this.#store!.lineAt(slot, this.#projection),
    );
  }

  release(): void {
    this.#stop?.();
  }

  beforeWrite(slot: number, whole: boolean): void {
    const store = this.#store!;
    if (store.arrivals[slot]! > this.#lastWrite || this.#deleted.has(slot)) return;
    if (whole) {
      this.#deleted.set(slot, this.#rowAt(slot));
      this.#oldCells.delete(slot);
      return;
    }
    const old = this.#oldCells.get(slot) ?? new Map<Column, Cell | undefined>();
    for (const column of store.changed) if (!old.has(column)) old.set(column, column.cell(slot));
    this.#oldCells.set(slot, old);
  }

  afterWrite(): void {}

  #rowAt(slot: number): Row {
    const store = this.#store!;
    return (
      this.#deleted.get(slot) ??
      this.#projection!.row(store.rowIdAt(slot), store.shapeAt(slot), slot, this.#oldCells.get(slot))
    );
  }
}
