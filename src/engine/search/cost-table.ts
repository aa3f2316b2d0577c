import { listBits } from '../indexes/slot-set.js';

const MOST_SPARE_TABLES = 2;

/** Held weakly, so that they need no place in the memory budget. */
const spares: WeakRef<CostTable>[] = [];

/**
 * The lowest cost for some of many numbered items. One bit an item says which have one, so that
 * listing and clearing them is cheap. Touching fresh memory is not, so one keystroke's tables serve the next.
 */
export class CostTable {
  /** It means nothing for an item that has none. */
  readonly costs: Int32Array;
  readonly #bits: Int32Array;

  static borrow(size: number): CostTable {
    const at = spares.findIndex((spare) => (spare.deref()?.costs.length ?? -1) >= size);
    return at < 0 ? new CostTable(size) : spares.splice(at, 1)[0]!.deref()!;
  }

  private constructor(size: number) {
    this.costs = new Int32Array(size);
    this.#bits = new Int32Array((size >>> 5) + 1);
  }

  has(item: number): boolean {
    return (this.#bits[item >>> 5]! & (1 << item)) !== 0;
  }

  lower(item: number, cost: number): void {
    if (this.has(item) && this.costs[item]! <= cost) return;
    this.#bits[item >>> 5]! |= 1 << item;
    this.costs[item] = cost;
  }

  remove(item: number): void {
    if (item < this.costs.length) this.#bits[item >>> 5]! &= ~(1 << item);
  }

  /** Writes those from `from` up to `to` that have a cost into `items`, ascending, and returns their number. */
  list(from: number, to: number, items: Int32Array): number {
    return listBits(this.#bits, from, to, items);
  }

  /** The caller must not use the table again. */
  giveBack(): void {
    this.#bits.fill(0);
    if (spares.push(new WeakRef(this)) > MOST_SPARE_TABLES) spares.shift();
  }
}
