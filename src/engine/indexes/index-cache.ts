import { limitExceeded } from '../errors.js';
import { IndexLedger } from './index-ledger.js';
import type { IndexParent, LiveIndex } from './live-index.js';

const MOST_IDLE_INDEXES = 512;
const MOST_IDLE_BYTES = 256 * 2 ** 20;

/** What a reader may bring the indexes in use up to. */
export interface IndexLimits {
  readonly maxIndexes: number;
  readonly maxIndexBytes: number;
}

/** Owns every index of a database. Equal ones are shared, and idle ones kept within a budget. */
export class IndexCache {
  readonly #ledger = new IndexLedger();
  /** With the number of the sweep before which each was last read, the least recently read first. */
  readonly #idle = new Map<LiveIndex, number>();
  #sweeps = 0;

  get heldCount(): number {
    return this.#ledger.heldCount;
  }

  get idleCount(): number {
    return this.#idle.size;
  }

  get bytes(): number {
    return this.#ledger.bytes;
  }

  /**
   * Finds or makes an index, and holds it unless `held` has it. A key must name the kind of index and
   * all that it depends on. Whoever holds an index must hold its parents too.
   */
  hold<Index extends LiveIndex>(
    parent: IndexParent,
    key: string,
    create: () => Index,
    held: Set<LiveIndex>,
    limits: IndexLimits | undefined,
  ): Index {
    const existing = parent.childByKey.get(key) as Index | undefined;
    if (existing && held.has(existing)) return existing;
    if (limits && !existing?.holders) this.#requireRoom(limits);
    const index = existing ?? this.#add(parent, key, create, limits?.maxIndexBytes);
    if (index.holders++ === 0) {
      this.#idle.delete(index);
      this.#ledger.noteHeld(index, 1);
    }
    held.add(index);
    return index;
  }

  /** Does one step of an index's build. Any number of readers may take turns at this. */
  advance(index: LiveIndex): void {
    try {
      index.advance();
    } catch (error) {
      // Half a build must not pass for a whole one.
      this.drop(index);
      throw error;
    }
  }

  release(index: LiveIndex): void {
    if (--index.holders > 0 || index.isDropped) return;
    this.#ledger.noteHeld(index, -1);
    this.#idle.set(index, this.#sweeps);
    index.readAtWrite = index.store.writes;
    if (index.isBuilding) this.drop(index);
    this.#trimWhile(() => this.#idle.size > MOST_IDLE_INDEXES);
  }

  drop(index: LiveIndex): void {
    const { place } = index;
    if (!place) return;
    this.dropChildren(index);
    place.parent.disown(place.key, index);
    this.#idle.delete(index);
    this.#ledger.remove(index);
    index.dispose();
  }

  dropChildren(parent: IndexParent): void {
    if (parent.childByKey.size > 0) for (const child of [...parent.childByKey.values()].toReversed()) this.drop(child);
  }

  /** Drops the idle indexes whose upkeep since their last read has cost about as much as a rebuild. */
  dropOutworn(): void {
    for (const index of this.#idle.keys())
      if (index.store.writes - index.readAtWrite > 4096 + index.store.count / 8) this.#dropUnlessNeeded(index);
  }

  /** Drops the indexes that nobody has read since the last sweep. */
  sweep(): void {
    for (const [index, sweeps] of this.#idle) if (sweeps < this.#sweeps) this.#dropUnlessNeeded(index);
    this.#sweeps++;
  }

  dropAllIdle(): void {
    for (const index of this.#idle.keys()) this.drop(index);
  }

  #add<Index extends LiveIndex>(parent: IndexParent, key: string, create: () => Index, maxBytes = Infinity): Index {
    const mostIdleBytes = Math.min(MOST_IDLE_BYTES, maxBytes);
    this.#trimWhile(() => this.#ledger.bytes - this.#ledger.heldBytes > mostIdleBytes);
    const index = create();
    this.#ledger.add(index, parent, key, parent.adopt(key, index));
    return index;
  }

  #requireRoom({ maxIndexes, maxIndexBytes }: IndexLimits): void {
    const fix = 'Close some subscriptions, or let them share filters and orders.';
    const { heldCount, heldWeight, heldBytes } = this.#ledger;
    if (heldWeight >= maxIndexes) throw limitExceeded('maxIndexes', `${heldCount} indexes are in use. ${fix}`);
    if (heldBytes >= maxIndexBytes)
      throw limitExceeded('maxIndexBytes', `The indexes in use take ${heldBytes} bytes. ${fix}`);
  }

  #trimWhile(isOverBudget: () => boolean): void {
    if (!isOverBudget()) return;
    for (const index of this.#idle.keys()) {
      this.#dropUnlessNeeded(index);
      if (!isOverBudget()) return;
    }
  }

  #dropUnlessNeeded(index: LiveIndex): void {
    const { parent, key } = index.place!;
    if (!parent.needs(key)) this.drop(index);
  }
}
