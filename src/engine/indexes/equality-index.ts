import type { Column } from '../storage/column.js';
import { grown } from '../storage/grown.js';
import type { RowStore } from '../storage/row-store.js';
import { type EqualityKey, type Fold, foldedKeyOf, hashOfKey, keyOfCells } from './equality-key.js';
import { LiveIndex } from './live-index.js';

export { type EqualityKey, keyOfCell, keyOfCells } from './equality-key.js';

const NONE = -1;

/** The key of an `EqualityIndex` under its table. */
export function equalityIndexKey(columns: readonly string[], ignoresCase: boolean): string {
  return `${ignoresCase ? 'equal in any case' : 'equal'} ${JSON.stringify(columns)}`;
}

/**
 * Finds the rows that have a key. Rows with equal keys form a linked list, and a hash table points to
 * each list's first row. No key is stored, since that row's cells tell it.
 */
export class EqualityIndex extends LiveIndex {
  readonly #columns: readonly Column[];
  readonly #fold: Fold | undefined;
  #next: Int32Array;
  /** A list's first row has none before it, so there this holds minus the list's length. */
  #previous: Int32Array;
  /** Pairs of a first slot + 1, or 0 for none, and its key's hash. Probed linearly, and at most 3/4 full. */
  #buckets = new Int32Array(16);
  #keyCount = 0;

  constructor(store: RowStore, columns: readonly string[], fold?: Fold) {
    super(store);
    this.#columns = columns.map((name) => this.useColumn(name));
    this.#fold = fold;
    this.#next = new Int32Array(store.slotCount);
    this.#previous = new Int32Array(store.slotCount);
    this.startScan(store);
  }

  get bytes(): number {
    return this.#next.byteLength + this.#previous.byteLength + this.#buckets.byteLength;
  }

  /** Undefined if the row lacks a value in any of the columns. */
  keyAt(slot: number): EqualityKey | undefined {
    if (this.#columns.length === 1) return foldedKeyOf(this.#columns[0]!.cell(slot), this.#fold);
    const cells = this.#columns.map((column) => column.cell(slot));
    return keyOfCells(cells, this.#fold);
  }

  countOf(key: EqualityKey): number {
    const first = this.anySlot(key);
    return first === NONE ? 0 : -this.#previous[first]!;
  }

  /** One of the rows with this key, or -1. */
  anySlot(key: EqualityKey): number {
    return this.#buckets[this.#bucketOf(key, hashOfKey(key))]! - 1;
  }

  /** A copy, in no particular order. */
  slotsOf(key: EqualityKey): Int32Array {
    let slot = this.anySlot(key);
    const slots = new Int32Array(slot === NONE ? 0 : -this.#previous[slot]!);
    for (let at = slots.length - 1; at >= 0; at--, slot = this.#next[slot]!) slots[at] = slot;
    return slots;
  }

  protected enter(slot: number): void {
    const key = this.keyAt(slot);
    if (key === undefined) return;
    if (slot >= this.#next.length) {
      this.#next = grown(this.#next, this.store.columns.capacity);
      this.#previous = grown(this.#previous, this.store.columns.capacity);
    }
    const hash = hashOfKey(key);
    const bucket = this.#bucketOf(key, hash);
    const first = this.#buckets[bucket]! - 1;
    this.#buckets[bucket] = slot + 1;
    this.#next[slot] = first;
    if (first !== NONE) {
      this.#previous[slot] = this.#previous[first]! - 1;
      this.#previous[first] = slot;
      return;
    }
    this.#previous[slot] = -1;
    this.#buckets[bucket + 1] = hash;
    if (++this.#keyCount * 8 > this.#buckets.length * 3) this.#doubleBuckets();
  }

  protected leave(slot: number): void {
    const key = this.keyAt(slot);
    if (key === undefined) return;
    const bucket = this.#bucketOf(key, hashOfKey(key));
    const first = this.#buckets[bucket]! - 1;
    const next = this.#next[slot]!;
    this.#previous[first]!++;
    const previous = this.#previous[slot]!;
    if (next !== NONE) this.#previous[next] = previous;
    if (slot !== first) this.#next[previous] = next;
    else if (next !== NONE) this.#buckets[bucket] = next + 1;
    else this.#empty(bucket);
  }

  /** Where the pair for `key` starts, or the empty one where it belongs. */
  #bucketOf(key: EqualityKey, hash: number): number {
    const buckets = this.#buckets;
    const mask = buckets.length - 2;
    for (let bucket = hash & mask; ; bucket = (bucket + 2) & mask) {
      const first = buckets[bucket]! - 1;
      if (first === NONE || (buckets[bucket + 1] === hash && this.keyAt(first) === key)) return bucket;
    }
  }

  /** Moves back each later pair whose probe passes the gap, so that no search stops short at it. */
  #empty(bucket: number): void {
    const buckets = this.#buckets;
    const mask = buckets.length - 2;
    let gap = bucket;
    for (let later = (gap + 2) & mask; buckets[later] !== 0; later = (later + 2) & mask) {
      const home = buckets[later + 1]! & mask;
      if (((later - home) & mask) < ((later - gap) & mask)) continue;
      buckets.copyWithin(gap, later, later + 2);
      gap = later;
    }
    buckets[gap] = 0;
    this.#keyCount--;
  }

  #doubleBuckets(): void {
    const old = this.#buckets;
    const buckets = (this.#buckets = new Int32Array(old.length * 2));
    const mask = buckets.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let to = old[from + 1]! & mask;
      while (buckets[to] !== 0) to = (to + 2) & mask;
      buckets[to] = old[from]!;
      buckets[to + 1] = old[from + 1]!;
    }
  }
}
