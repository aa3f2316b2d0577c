import type { End } from '../definitions/links.js';
import { leavesOf } from '../expression/tree.js';
import { type Formula, call, crossesLink, ownColumnsOf } from '../formulas/formula.js';
import type { EqualityKey } from '../indexes/equality-key.js';
import type { Steps } from '../steps.js';
import type { RowStore } from '../storage/row-store.js';
import type { Meter } from './meter.js';
import { type RowFinder, onlySlot } from './row-finder.js';
import { SlotQueue } from './slot-queue.js';
import { Watcher } from './watcher.js';

/** A table may have thousands of hops, so each holds few keys. */
const MOST_WAITING_KEYS = 32;

/** One link on the way from a formula's table to a table that it reads. */
interface Hop {
  readonly near: RowFinder;
  readonly far: RowFinder;
  readonly before: Hop | undefined;
  /** The keys under which far rows have changed. */
  keys: EqualityKey[];
}

/**
 * Collects the rows for which a formula may have a new result. A change in a linked table is noted
 * as a key, and followed back to rows later, so that many changes under one key cost one visit.
 * When that happens changes nothing, since a row whose own link changes meanwhile is noted for that.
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
    for (const hop of this.#hops) if (hop.keys.length > 0) return true;
    return false;
  }

  /**
   * `workPerRow` is what the caller will spend on each row. No work is counted here, since the keys
   * that are left to follow depend on the order of slots.
   */
  *followLinks(meter: Meter, workPerRow: number): Steps {
    for (let at = this.#hops.length - 1; at >= 0; at--) {
      const hop = this.#hops[at]!;
      while (hop.keys.length > 0) {
        meter.expect(hop.near.countOf(hop.keys.at(-1)!) * workPerRow);
        this.#follow(hop, hop.keys.pop()!);
        meter.spend(0);
        if (meter.isPauseDue) yield;
      }
    }
  }

  /** Some of the slots may have been freed since. */
  take(): readonly number[] {
    return this.#rows.take();
  }

  /** For rows that were taken but not dealt with. */
  putBack(slots: readonly number[]): void {
    for (const slot of slots) this.#rows.add(slot);
    this.#onStale();
  }

  forget(): void {
    this.#rows.clear();
    for (const hop of this.#hops) hop.keys.length = 0;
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
      const hop: Hop = { near: this.#finderOf(near), far: this.#finderOf(far), before, keys: [] };
      const read = call('coalesce', ...values);
      const mark = (slot: number): void => {
        this.#note(hop, slot);
        this.#onStale();
      };
      this.#hops.push(hop);
      this.#watchers.push(new Watcher(hop.far.store, [...(far.columns ?? []), ...ownColumnsOf(read)], mark, mark));
      this.#watchLinks(read, hop);
    }
  }

  #note(hop: Hop, farSlot: number): void {
    const key = hop.far.keyAt(farSlot);
    if (key === undefined || hop.keys.includes(key)) return;
    if (hop.keys.push(key) > MOST_WAITING_KEYS) for (const waiting of hop.keys.splice(0)) this.#follow(hop, waiting);
  }

  #follow({ near, before }: Hop, key: EqualityKey): void {
    const only = onlySlot(near, key);
    for (const slot of only >= 0 ? [only] : near.slotsOf(key)) {
      if (before) this.#note(before, slot);
      else this.#rows.add(slot);
    }
  }
}
