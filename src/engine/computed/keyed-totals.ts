import type { RollUp } from '../expression/tree.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import { LiveIndex } from '../indexes/live-index.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { ExactSum } from '../totals/exact-sum.js';
import { SlotHeaps } from '../totals/slot-heaps.js';
import { SlotMap } from '../totals/slot-map.js';

export type KeyReader = (slot: number) => EqualityKey | undefined;

/** `sum` serves `count` and `avg` too. */
export type Figure = 'sum' | 'min' | 'max';

interface Tally {
  count: number;
  readonly sum: ExactSum | undefined;
  readonly heap: number[] | undefined;
}

/**
 * Hears of a definition's tallies. Those that fall empty stay until the commit ends, so that the number
 * that it makes does not depend on the order of slots.
 */
export interface TallyListener {
  noteNewTally(): void;
  noteEmptyTally(totals: KeyedTotals): void;
}

export const BYTES_PER_TALLY = 200;

export function figureFor(total: RollUp['total']): Figure {
  return total === 'min' || total === 'max' ? total : 'sum';
}

/** One figure over the numbers of a column, for each key: a roll-up's running state. */
export class KeyedTotals extends LiveIndex {
  listener: TallyListener | undefined = undefined;
  readonly #column: Column;
  readonly #keyAt: KeyReader;
  readonly #heaps: SlotHeaps | undefined;
  readonly #tallies = new Map<EqualityKey, Tally>();
  readonly #emptied = new Set<EqualityKey>();

  constructor(store: RowStore, keyColumns: readonly string[], keyAt: KeyReader, column: string, figure: Figure) {
    super(store);
    for (const name of keyColumns) this.useColumn(name);
    this.#column = this.useColumn(column);
    this.#keyAt = keyAt;
    this.#heaps =
      figure === 'sum'
        ? undefined
        : new SlotHeaps(this.#column, figure === 'min' ? 'lowest' : 'highest', new SlotMap(store, store.count));
    this.startScan(store);
  }

  get bytes(): number {
    return this.#tallies.size * BYTES_PER_TALLY + (this.#heaps ? this.#heaps.bytes + 10 * this.#column.count : 0);
  }

  of(key: EqualityKey | undefined, total: RollUp['total']): number | null {
    const tally = key === undefined ? undefined : this.#tallies.get(key);
    if (tally?.heap?.length) return this.#column.number(tally.heap[0]!);
    return figureOfSum(total, tally?.count ?? 0, tally?.sum);
  }

  dropEmptyTallies(): void {
    for (const key of this.#emptied) if (this.#tallies.get(key)!.count === 0) this.#tallies.delete(key);
    this.#emptied.clear();
  }

  protected enter(slot: number): void {
    const value = this.#column.number(slot);
    const key = Number.isNaN(value) ? undefined : this.#keyAt(slot);
    if (key === undefined) return;
    let tally = this.#tallies.get(key);
    if (!tally) {
      tally = { count: 0, sum: this.#heaps ? undefined : new ExactSum(), heap: this.#heaps && [] };
      this.#tallies.set(key, tally);
      this.listener?.noteNewTally();
    }
    tally.count++;
    tally.sum?.add(value);
    this.#heaps?.add(tally.heap!, slot);
  }

  protected leave(slot: number): void {
    const value = this.#column.number(slot);
    const key = Number.isNaN(value) ? undefined : this.#keyAt(slot);
    if (key === undefined) return;
    const tally = this.#tallies.get(key)!;
    tally.sum?.add(-value);
    this.#heaps?.remove(tally.heap!, slot);
    if (--tally.count > 0) return;
    if (!this.listener) return void this.#tallies.delete(key);
    this.#emptied.add(key);
    this.listener.noteEmptyTally(this);
  }
}

/** By the rules of `totals`. With no numbers, it serves `min` and `max` too. */
export function figureOfSum(total: RollUp['total'], count: number, sum: ExactSum | undefined): number | null {
  if (total === 'count') return count;
  if (count === 0) return total === 'sum' ? 0 : null;
  const figure = total === 'avg' ? sum!.dividedBy(count) : sum!.value();
  return Number.isFinite(figure) ? figure : null;
}
