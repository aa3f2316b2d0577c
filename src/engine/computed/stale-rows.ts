import type { End } from '../definitions/links.js';
import { leavesOf } from '../expression/tree.js';
import { type Formula, call, crossesLink, ownColumnsOf } from '../formulas/formula.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { Meter } from './meter.js';
import type { RowFinder } from './row-finder.js';
import { SlotQueue } from './slot-queue.js';
import { Watcher } from './watcher.js';

/** One link on the way from a formula's table to a table that it reads. */
interface Hop {
  readonly near: RowFinder;
  readonly far: RowFinder;
  readonly before: Hop | undefined;
  /** The keys under which far rows have changed. */
  keys: Set<EqualityKey>;
}

/**
 * Collects the rows for which a formula may have a new result. A change in a linked table is noted
 * as a key, and followed back to rows only when they are asked for: by then the links are up to date.
 */
export class StaleRows {
  readonly #rows = new SlotQueue();
  /** Each after the one before it. */
  readonly #hops: Hop[] = [];
  readonly #watchers: Watcher[] = [];
  readonly #finderOf: (end: End) => RowFinder;
  readonly #onStale: () => void;

  /** `onStale` is called at each change that matters. */
  constructor(store: RowStore, formula: Formula, finderOf: (end: End) => RowFinder, onStale: () => void) {
    this.#finderOf = finderOf;
    this.#onStale = onStale;
    const mark = (slot: number): void => {
      this.#rows.add(slot);
      onStale();
    };
    this.#watchers.push(new Watcher(store, ownColumnsOf(formula), undefined, mark));
    this.#watchLinks(formula, undefined);
  }

  get bytes(): number {
    return this.#rows.bytes + 500 * this.#watchers.length;
  }

  /** Whether `followLinks` has anything to do. */
  get hasLinkedChanges(): boolean {
    for (const hop of this.#hops) if (hop.keys.size > 0) return true;
    return false;
  }

  /** `workPerRow` is what the caller will spend on each row. */
  *followLinks(meter: Meter, workPerRow: number): Steps {
    for (const hop of this.#hops.toReversed()) {
      const { near, before } = hop;
      for (const key of hop.keys) {
        meter.expect(near.countOf(key) * workPerRow);
        const slots = near.slotsOf(key);
        for (const slot of slots) {
          if (before) note(before, slot);
          else this.#rows.add(slot);
        }
        meter.spend(1 + slots.length);
        if (meter.isPauseDue) yield;
      }
      if (hop.keys.size > 0) hop.keys = new Set();
    }
  }

  /** Some of the slots may have been freed since. */
  take(): number[] {
    return this.#rows.take();
  }

  /** For rows that were taken but not dealt with. */
  putBack(slots: readonly number[]): void {
    for (const slot of slots) this.#rows.add(slot);
    this.#onStale();
  }

  forget(): void {
    this.#rows.take();
    for (const hop of this.#hops) hop.keys.clear();
  }

  stop(): void {
    for (const watcher of this.#watchers) watcher.stop();
  }

  #watchLinks(formula: Formula, before: Hop | undefined): void {
    const crossings = new Map<string, { near: End; far: End; values: Formula[] }>();
    for (const { kind, link, value } of leavesOf(formula).filter(crossesLink)) {
      const [near, far] = kind === 'lookup' ? [link.child, link.parent] : [link.parent, link.child];
      const id = JSON.stringify([near, far]);
      if (!crossings.has(id)) crossings.set(id, { near, far, values: [] });
      if (value) crossings.get(id)!.values.push(value);
    }
    for (const { near, far, values } of crossings.values()) {
      const hop: Hop = { near: this.#finderOf(near), far: this.#finderOf(far), before, keys: new Set() };
      const read = call('coalesce', ...values);
      const mark = (slot: number): void => {
        note(hop, slot);
        this.#onStale();
      };
      this.#hops.push(hop);
      this.#watchers.push(new Watcher(hop.far.store, [...(far.columns ?? []), ...ownColumnsOf(read)], mark, mark));
      this.#watchLinks(read, hop);
    }
  }
}

function note(hop: Hop, farSlot: number): void {
  const key = hop.far.keyAt(farSlot);
  if (key !== undefined) hop.keys.add(key);
}
