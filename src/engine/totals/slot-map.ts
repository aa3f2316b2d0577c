import { grown } from '../storage/grown.js';

const BYTES_PER_ENTRY = 48;
const MOST_SURELY_SPARSE = 256;

/** A whole number for each of some slots: a map while they are a small share of the table, and then an array. */
export class SlotMap {
  readonly #table: { readonly slotCount: number };
  #sparse: Map<number, number> | undefined = undefined;
  #dense: Int32Array | undefined = undefined;

  constructor(table: { readonly slotCount: number }, expectedCount: number) {
    this.#table = table;
    if (this.#isLarge(expectedCount)) this.#dense = new Int32Array(table.slotCount);
    else this.#sparse = new Map();
  }

  get bytes(): number {
    return this.#dense?.byteLength ?? this.#sparse!.size * BYTES_PER_ENTRY;
  }

  /** The slot must have been set. */
  get(slot: number): number {
    return this.#dense ? this.#dense[slot]! : this.#sparse!.get(slot)!;
  }

  set(slot: number, value: number): void {
    if (this.#dense) {
      if (slot >= this.#dense.length) this.#dense = grown(this.#dense, Math.ceil(slot * 1.5) + 16);
      this.#dense[slot] = value;
    } else if (this.#isLarge(this.#sparse!.set(slot, value).size)) {
      this.#dense = new Int32Array(this.#table.slotCount);
      for (const [each, itsValue] of this.#sparse!) this.#dense[each] = itsValue;
      this.#sparse = undefined;
    }
  }

  delete(slot: number): void {
    this.#sparse?.delete(slot);
  }

  #isLarge(count: number): boolean {
    return count > MOST_SURELY_SPARSE && count * BYTES_PER_ENTRY > this.#table.slotCount * 2;
  }
}
