import type { Column } from '../storage/column.js';
import { ExactSum } from '../totals/exact-sum.js';
import { SlotHeaps } from '../totals/slot-heaps.js';
import { SlotMap } from '../totals/slot-map.js';
import { type Totals, noTotals } from '../totals/totals.js';
import type { Grouping } from './grouping.js';
import { LiveIndex } from './live-index.js';
import type { Selection } from './selection.js';

interface Tally {
  readonly sum: ExactSum;
  readonly lowestFirst: number[];
  readonly highestFirst: number[];
}

const BYTES_PER_TALLY = 400;
const BYTES_PER_HEAP_ENTRY = 10;

/** One column's totals, for each group or, with no grouping, for the whole selection as group 0. */
export class ColumnTotals extends LiveIndex {
  readonly #column: Column;
  readonly #selection: Selection;
  readonly #grouping: Grouping | undefined;
  readonly #tallyByGroup: (Tally | undefined)[] = [];
  readonly #lowest: SlotHeaps;
  readonly #highest: SlotHeaps;

  constructor(selection: Selection, grouping: Grouping | undefined, column: string) {
    super(selection.store);
    this.#column = this.useColumn(column);
    this.#selection = selection;
    this.#grouping = grouping;
    this.#lowest = new SlotHeaps(this.#column, 'lowest', new SlotMap(this.store, selection.count));
    this.#highest = new SlotHeaps(this.#column, 'highest', new SlotMap(this.store, selection.count));
    this.startScan(selection);
  }

  get bytes(): number {
    const heaps = 2 * (this.#lowest.bytes + this.#selection.count * BYTES_PER_HEAP_ENTRY);
    return heaps + this.#tallyByGroup.length * BYTES_PER_TALLY;
  }

  of(group: number): Totals {
    const tally = this.#tallyByGroup[group];
    if (!tally) return noTotals();
    const count = tally.lowestFirst.length;
    const sum = tally.sum.value();
    return {
      count,
      sum: Number.isFinite(sum) ? sum : null,
      average: tally.sum.dividedBy(count),
      min: this.#column.number(tally.lowestFirst[0]!),
      max: this.#column.number(tally.highestFirst[0]!),
    };
  }

  protected enter(slot: number): void {
    const value = this.#column.number(slot);
    if (Number.isNaN(value)) return;
    const group = this.#grouping?.idAt(slot) ?? 0;
    // Filling the gap keeps the array from turning into a slow dictionary.
    while (this.#tallyByGroup.length <= group) this.#tallyByGroup.push(undefined);
    const tally = (this.#tallyByGroup[group] ??= { sum: new ExactSum(), lowestFirst: [], highestFirst: [] });
    tally.sum.add(value);
    this.#lowest.add(tally.lowestFirst, slot);
    this.#highest.add(tally.highestFirst, slot);
  }

  protected leave(slot: number): void {
    const value = this.#column.number(slot);
    if (Number.isNaN(value)) return;
    const group = this.#grouping?.idAt(slot) ?? 0;
    const tally = this.#tallyByGroup[group]!;
    tally.sum.add(-value);
    this.#lowest.remove(tally.lowestFirst, slot);
    this.#highest.remove(tally.highestFirst, slot);
    if (tally.lowestFirst.length === 0) this.#tallyByGroup[group] = undefined;
  }
}
