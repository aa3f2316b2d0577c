import { limitExceeded } from '../errors.js';
import type { IndexParent, LiveIndex } from './live-index.js';

const MOST_IDLE_INDEXES = 512;
const MOST_IDLE_BYTES = 256 * 2 ** 20;

interface IndexLimits {
  readonly maxIndexes: number;
  readonly maxIndexBytes: number;
}

export const NO_INDEX_LIMITS: IndexLimits = { maxIndexes: Infinity, maxIndexBytes: Infinity };

/** Owns every index of a database. Equal ones are shared, and idle ones kept within a budget. */
export class IndexCache {
  limits: IndexLimits = NO_INDEX_LIMITS;
  readonly #places = new Map<LiveIndex, { parent: IndexParent; key: string; lastUse: number }>();
  #heldCount = 0;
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

  /** A key must name the kind of index as well as everything that it depends on. */
  find<Index extends LiveIndex>(parent: IndexParent, key: string, create: () => Index): Index {
    const existing = parent.childByKey.get(key);
    if (existing) return existing as Index;
    this.#checkRoom();
    this.#checkBytes();
    this.#trim();
    const index = create();
    parent.children.push(index);
    parent.childByKey.set(key, index);
    this.#places.set(index, { parent, key, lastUse: ++this.#uses });
    return index;
  }

  /** Whoever holds an index must hold its parents too. */
  hold(index: LiveIndex): void {
    if (index.holders === 0) {
      this.#checkRoom();
      this.#heldCount++;
    }
    index.holders++;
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

  #checkRoom(): void {
    if (this.#heldCount < this.limits.maxIndexes) return;
    throw limitExceeded(
      'maxIndexes',
      `${this.limits.maxIndexes} indexes are in use. Close some subscriptions, or let them share filters and orders.`,
    );
  }

  #checkBytes(): void {
    const { maxIndexBytes } = this.limits;
    if (maxIndexBytes === Infinity) return;
    let bytes = 0;
    for (const index of this.#places.keys()) if (index.holders > 0) bytes += index.bytes;
    if (bytes < maxIndexBytes) return;
    throw limitExceeded(
      'maxIndexBytes',
      `The indexes in use take ${bytes} bytes. Close some subscriptions, or let them share filters and orders.`,
    );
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
