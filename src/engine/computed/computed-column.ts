import type { Evaluator } from '../expression/compile.js';
import { isCall } from '../expression/tree.js';
import { type Formula, sizeOfFormula } from '../formulas/formula.js';
import { ChangeSignal } from '../indexes/change-signal.js';
import { LiveIndex } from '../indexes/live-index.js';
import type { Steps } from '../steps.js';
import type { Column } from '../storage/column.js';
import type { RowStore } from '../storage/row-store.js';
import { isSameCell } from '../values/cell.js';
import type { Agenda, Task } from './agenda.js';
import { type Surroundings, evaluatorOf } from './evaluate.js';
import { CELL_WRITE_WORK, type Meter } from './meter.js';
import { StaleRows } from './stale-rows.js';

/** What a computed column is made with. */
export interface Workshop extends Pick<Surroundings, 'finderOf' | 'totalsOf'> {
  readonly agenda: Agenda<ComputedColumn>;
  /** The indexes that `totalsOf` gives. */
  readonly needs: readonly LiveIndex[];
  /** Counts the first build. */
  readonly meter: Meter;
}

/** A formula's tree, its evaluator and its index key. */
const BYTES_PER_NODE = 256;

let lastRank = 0;

/** Keeps a column's cells equal to a formula's results. Whatever it reads must be made before it. */
export class ComputedColumn extends LiveIndex implements Task {
  readonly rank: number = ++lastRank;
  readonly column: Column;
  readonly dropped: ChangeSignal = new ChangeSignal();
  isDue = false;
  readonly #needs: readonly LiveIndex[];
  readonly #evaluate: Evaluator;
  readonly #stale: StaleRows;
  readonly #workPerRow: number;
  readonly #isCopy: boolean;
  readonly #maxBytes: number;

  /** It takes over the caller's hold on `column`. */
  constructor(store: RowStore, column: Column, formula: Formula, workshop: Workshop) {
    super(store);
    this.column = column;
    this.#needs = workshop.needs;
    this.#workPerRow = sizeOfFormula(formula) + CELL_WRITE_WORK;
    this.#maxBytes = workshop.meter.maxBytes;
    this.#isCopy = copiesText(formula);
    // Its watchers keep every column that it reads alive.
    this.#stale = new StaleRows(store, formula, workshop.finderOf, () => workshop.agenda.add(this));
    this.#evaluate = evaluatorOf(formula, store, {
      finderOf: workshop.finderOf,
      totalsOf: workshop.totalsOf,
      column: (owner, name) => owner.columns.get(name)!,
    });
    this.startBuild(this.#fill(workshop.meter));
  }

  /** A listed column counts among its table's rows, and its formula with the definition. */
  get bytes(): number {
    if (this.column.kind !== 'unlisted') return this.#stale.bytes;
    const formulaBytes = BYTES_PER_NODE * (this.#workPerRow - CELL_WRITE_WORK);
    return this.#stale.bytes + formulaBytes + this.column.bytesAmong(this.store.count);
  }

  /** False once an index that it reads has been dropped. */
  get isUsable(): boolean {
    return !this.isDropped && this.#needs.every((need) => !need.isDropped);
  }

  /** Whether it has grown past what its first build was allowed. */
  get isTooLarge(): boolean {
    return this.bytes > 2 * this.#maxBytes;
  }

  catchUp(meter: Meter): Steps | undefined {
    if (this.#stale.hasLinkedChanges) return this.#followAndUpdate(meter);
    const slots = this.#stale.take();
    const reached = this.#update(slots, 0, meter);
    return reached < slots.length ? this.#updateFrom(reached, slots, meter) : undefined;
  }

  override dispose(): void {
    super.dispose();
    this.dropped.announce();
    this.#stale.stop();
    this.store.columns.release(this.column);
  }

  // It hears of writes through its watchers, which also see the other tables.
  protected enter(): void {}
  protected leave(): void {}

  /** Nothing reads the column yet, so observers are not told. A row that is written at a pause goes on the agenda. */
  *#fill(meter: Meter): Steps {
    for (let slot = 0; slot < this.store.slotCount;) {
      slot = this.#fillUntilPause(slot, meter);
      if (slot < this.store.slotCount) yield;
    }
  }

  #fillUntilPause(from: number, meter: Meter): number {
    const { column, store } = this;
    const { arrivals, slotCount } = store;
    for (let slot = from; slot < slotCount; slot++) {
      if (arrivals[slot] === 0) continue;
      const cell = meter.evaluate(this.#evaluate, slot, this.#workPerRow) ?? undefined;
      meter.makeCell(cell, undefined, this.#isCopy);
      column.set(slot, cell);
      if (meter.isPauseDue) return slot + 1;
    }
    return slotCount;
  }

  *#followAndUpdate(meter: Meter): Steps {
    try {
      yield* this.#stale.followLinks(meter, this.#workPerRow);
    } catch (error) {
      this.#stale.putBack([]);
      throw error;
    }
    const steps = this.catchUp(meter);
    if (steps) yield* steps;
  }

  *#updateFrom(from: number, slots: readonly number[], meter: Meter): Steps {
    for (let at = from; at < slots.length; at = this.#update(slots, at, meter)) yield;
  }

  /** Returns how far it got. If the meter refuses, the rows stay stale, so that undoing the commit sets them right. */
  #update(slots: readonly number[], from: number, meter: Meter): number {
    const { column, store } = this;
    let at = from;
    try {
      meter.expect((slots.length - from) * this.#workPerRow);
      for (; at < slots.length && !meter.isPauseDue; at++) {
        const slot = slots[at]!;
        if (store.arrivals[slot] === 0) continue;
        const cell = meter.evaluate(this.#evaluate, slot, this.#workPerRow) ?? undefined;
        const old = column.cell(slot);
        if (isSameCell(old, cell)) continue;
        meter.makeCell(cell, old, this.#isCopy);
        store.setComputed(slot, column, cell);
      }
      return at;
    } catch (error) {
      this.#stale.putBack(slots.slice(at));
      throw error;
    }
  }
}

/** Whether each text that it gives is a constant or a parent's, and so is likely shared by many rows. */
function copiesText(formula: Formula): boolean {
  if (!isCall(formula)) return formula.kind === 'value' || formula.kind === 'lookup';
  if (formula.name === 'text' || formula.name === 'coalesce') return formula.args.every(copiesText);
  const isResult = (at: number): boolean => at % 2 === 1 || at === formula.args.length - 1;
  return formula.name === 'case' && formula.args.every((arg, at) => !isResult(at) || copiesText(arg));
}
