import type { Row } from '../values/json.js';
import { lineOf } from '../values/row.js';
import type { RowObserver, RowStore } from './row-store.js';

/**
 * Some rows as they were at one version, to be read at leisure while writes go on. It costs four
 * bytes a row, plus a copy of each row that is changed meanwhile. Its reader must `release` it.
 */
export class RowSnapshot implements RowObserver {
  readonly #store: RowStore | undefined;
  readonly #slots: Int32Array;
  readonly #lastWrite: number;
  readonly #overwritten = new Map<number, Row>();

  constructor(store: RowStore | undefined, slots: Int32Array) {
    this.#store = store;
    this.#slots = slots;
    this.#lastWrite = store?.writes ?? 0;
    store?.observers.push(this);
  }

  get count(): number {
    return this.#slots.length;
  }

  rows(from: number, to: number): Row[] {
    return Array.from(
      this.#slots.subarray(from, to),
      (slot) => this.#overwritten.get(slot) ?? this.#store!.rowAt(slot),
    );
  }

  lines(from: number, to: number): string[] {
    return Array.from(this.#slots.subarray(from, to), (slot) => {
      const old = this.#overwritten.get(slot);
      return old ? lineOf(old.columns) : this.#store!.lineAt(slot);
    });
  }

  release(): void {
    const position = this.#store?.observers.indexOf(this) ?? -1;
    if (position >= 0) this.#store!.observers.splice(position, 1);
  }

  beforeWrite(slot: number): void {
    const store = this.#store!;
    if (store.arrivals[slot]! > this.#lastWrite || this.#overwritten.has(slot)) return;
    this.#overwritten.set(slot, store.rowAt(slot));
  }

  afterWrite(): void {}
}
