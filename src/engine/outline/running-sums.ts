import { LiveIndex } from '../indexes/live-index.js';
import type { RowOrder } from '../indexes/row-order.js';
import type { Steps } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { ExactSum } from '../totals/exact-sum.js';
import { SumTree } from './sum-tree.js';

const RUNS_PER_STEP = 128;
/** Adding up this many rows costs about as much as a look into the tree. */
const MOST_ROWS_ADDED_ON = 64;

/** The sum of one column from the first row of an order to any other. The order must list all its rows. */
export class RunningSums extends LiveIndex {
  readonly #order: RowOrder;
  readonly #column: Column;
  readonly #tree = new SumTree((sum, from, to) => this.#addRange(sum, from, to));
  /** The last answer, until the next write. A window's lines mostly ask for rows that follow each other. */
  #last: { count: number; readonly sum: ExactSum } | undefined = undefined;

  constructor(order: RowOrder, column: string) {
    super(order.store);
    this.#order = order;
    this.#column = this.useColumn(column);
    this.startBuild(this.#coverAll());
  }

  get bytes(): number {
    return this.#tree.bytes;
  }

  /** Null if it is too large for a double. */
  ofFirst(count: number): number | null {
    let last = this.#last;
    if (last && count >= last.count && count - last.count <= MOST_ROWS_ADDED_ON) {
      this.#addRange(last.sum, last.count, count);
      last.count = count;
    } else {
      this.#last = last = { count, sum: this.#tree.sumOfFirst(count) };
    }
    const sum = last.sum.value();
    return Number.isFinite(sum) ? sum : null;
  }

  protected enter(slot: number): void {
    const position = this.#order.list.positionOf(slot);
    this.#last = undefined;
    if (position < this.#tree.size || !this.isBuilding) this.#tree.insert(position, this.#amountAt(slot));
  }

  protected leave(slot: number): void {
    const position = this.#order.list.positionOf(slot);
    this.#last = undefined;
    if (position < this.#tree.size) this.#tree.remove(position, this.#amountAt(slot));
  }

  /** Meanwhile, a write beyond the rows covered so far is ignored, since the build has yet to read it. */
  *#coverAll(): Steps {
    for (let runs = 1; this.#tree.size < this.#order.list.length; runs++) {
      this.#tree.extend(this.#order.list.length);
      if (runs % RUNS_PER_STEP === 0) yield;
    }
  }

  #addRange(sum: ExactSum, from: number, to: number): void {
    for (const slot of this.#order.list.slice(from, to)) sum.add(this.#amountAt(slot));
  }

  #amountAt(slot: number): number {
    return this.#column.number(slot) || 0;
  }
}
