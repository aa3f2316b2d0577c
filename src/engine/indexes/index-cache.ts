import { limitExceeded } from '../errors.js';
import type { IndexParent, LiveIndex } from './live-index.js';

const MOST_IDLE_INDEXES = 512;
const MOST_IDLE_BYTES = 256 * 2 ** 20;

/** Adding up all sizes visits every index, so it waits until new indexes may have taken this much. */
const BYTES_BETWEEN_CHECKS = 256 * 1024;

/** What a reader may bring the indexes in use up to. */
export interface IndexLimits {
  readonly maxIndexes: number;
  readonly maxIndexBytes: number;
}

/** Owns every index of a database. Equal ones are shared, and idle ones kept within a budget. */
export class IndexCache {
  readonly #places = new Map<LiveIndex, { parent: IndexParent; key: string; lastUse: number }>();
  #heldCount = 0;
  #uncheckedBytes = 0;
  #uses = 0;
  #usesAtLastSweep = 0;

  get heldCount(): number {
    return this.#heldCount;
  }

  get idleCount(): number {
    return this.#places.size - this.#heldCount;
  }

  get bytes(): number {
    let bytes = 0;
    for (const index of this.#places.keys()) bytes += index.bytes;
    return bytes;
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
    if (!existing?.holders) this.#makeRoom(limits);
    // Making room may have dropped it.
    const index = existing && !existing.isDropped ? existing : this.#add(parent, key, create());
    if (index.holders++ === 0) this.#heldCount++;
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
    this.#heldCount--;
    this.#places.get(index)!.lastUse = ++this.#uses;
    index.readAtWrite = index.store.writes;
    if (index.isBuilding) this.drop(index);
  }

  drop(index: LiveIndex): void {
    const place = this.#places.get(index);
    if (!place) return;
    this.dropChildren(index);
    place.parent.children.splice(place.parent.children.indexOf(index), 1);
    place.parent.childByKey.delete(place.key);
    this.#places.delete(index);
    if (index.holders > 0) this.#heldCount--;
    index.dispose();
  }

  dropChildren(parent: IndexParent): void {
    for (const child of parent.children.toReversed()) this.drop(child);
  }

  /** Drops the idle indexes whose upkeep since their last read has cost about as much as a rebuild. */
  dropOutworn(): void {
    this.#dropIdle((index) => index.store.writes - index.readAtWrite > 4096 + index.store.count / 8);
  }

  /** Drops the indexes that nobody has read since the last sweep. */
  sweep(): void {
    this.#dropIdle((_index, lastUse) => lastUse <= this.#usesAtLastSweep);
    this.#usesAtLastSweep = this.#uses;
  }

  dropAllIdle(): void {
    this.#dropIdle(() => true);
  }

  #dropIdle(isUnwanted: (index: LiveIndex, lastUse: number) => boolean): void {
    for (const [index, { lastUse }] of this.#places)
      if (index.holders === 0 && isUnwanted(index, lastUse)) this.drop(index);
  }

  #add<Index extends LiveIndex>(parent: IndexParent, key: string, index: Index): Index {
    parent.children.push(index);
    parent.childByKey.set(key, index);
    this.#places.set(index, { parent, key, lastUse: ++this.#uses });
    this.#uncheckedBytes += 4096 + 32 * index.store.slotCount + index.bytes;
    return index;
  }

  #makeRoom({ maxIndexes, maxIndexBytes }: IndexLimits = { maxIndexes: Infinity, maxIndexBytes: Infinity }): void {
    const mend = 'Close some subscriptions, or let them share filters and orders.';
    if (this.#heldCount >= maxIndexes) throw limitExceeded('maxIndexes', `${maxIndexes} indexes are in use. ${mend}`);
    if (this.#uncheckedBytes < Math.min(BYTES_BETWEEN_CHECKS, maxIndexBytes / 16)) return;
    let bytes = 0;
    for (const index of this.#places.keys()) if (index.holders > 0) bytes += index.bytes;
    if (bytes >= maxIndexBytes) throw limitExceeded('maxIndexBytes', `The indexes in use take ${bytes} bytes. ${mend}`);
    this.#uncheckedBytes = 0;
    this.#trim();
  }

  #trim(): void {
    const idle = [...this.#places]
      .filter(([index]) => index.holders === 0)
      .toSorted(([, a], [, b]) => b.lastUse - a.lastUse);
    let bytes = 0;
    for (const [rank, [index]] of idle.entries()) {
      bytes += index.bytes;
      if (rank >= MOST_IDLE_INDEXES || bytes > MOST_IDLE_BYTES) this.drop(index);
    }
  }
}
