import { grown } from '../storage/grown.js';
import { partitionPoint } from './partition-point.js';
import { PrefixSums } from './prefix-sums.js';

export type Comparator = (a: number, b: number) => number;

const BLOCK_CAPACITY = 256;
/** V8 keeps a typed array of up to this length in the object itself, which is far cheaper to make. */
const FIRST_BLOCK_CAPACITY = 16;

/**
 * A sorted list of small integers, in blocks. Insert, remove, rank and select take about log n.
 *
 * Callers must uphold: the comparator gives 0 only for an item against itself, and an item's place
 * under it does not change while the item is in the list.
 */
export class RankedList {
  length = 0;
  readonly #compare: Comparator;
  readonly #capacity: number;
  /** No block is empty. A list's only block may have less than the full capacity. */
  #blocks: Int32Array[] = [];
  #sizes: number[] = [];
  /** Each block's last item, so that a search for the block touches no block. */
  #lasts: number[] = [];
  /** Dropped when blocks come or go, and made again when a position is next needed. */
  #sums: PrefixSums | undefined = undefined;

  constructor(compare: Comparator, blockCapacity: number = BLOCK_CAPACITY) {
    this.#compare = compare;
    this.#capacity = blockCapacity;
  }

  get last(): number | undefined {
    return this.#lasts.at(-1);
  }

  get bytes(): number {
    return this.#blocks.length * ((this.#blocks[0]?.byteLength ?? 0) + 200);
  }

  /** Replaces the content. Leaves room in each block, so that the first inserts split none. */
  fill(sorted: Int32Array): void {
    const perBlock = Math.ceil(this.#capacity * 0.875);
    const blockCount = Math.ceil(sorted.length / perBlock);
    const memory = new Int32Array(blockCount * this.#capacity);
    this.#blocks = [];
    this.#sizes = [];
    this.#lasts = [];
    this.#sums = undefined;
    for (let block = 0; block < blockCount; block++) {
      const items = sorted.subarray(block * perBlock, (block + 1) * perBlock);
      memory.set(items, block * this.#capacity);
      this.#blocks.push(memory.subarray(block * this.#capacity, (block + 1) * this.#capacity));
      this.#sizes.push(items.length);
      this.#lasts.push(items[items.length - 1]!);
    }
    this.length = sorted.length;
  }

  /** The item must sort after all others. */
  append(item: number): void {
    let block = this.#blocks.length - 1;
    if (block < 0 || this.#sizes[block] === this.#capacity) this.#addBlock(++block);
    this.#withRoom(block)[this.#sizes[block]!] = item;
    this.#resize(block, 1);
  }

  insert(item: number): void {
    const block = this.#blockFor(item);
    if (block === this.#blocks.length) {
      this.append(item);
    } else if (this.#sizes[block] === this.#capacity) {
      this.#split(block);
      this.insert(item);
    } else {
      const items = this.#withRoom(block);
      const offset = this.#search(items, this.#sizes[block]!, item);
      items.copyWithin(offset + 1, offset, this.#sizes[block]);
      items[offset] = item;
      this.#resize(block, 1);
    }
  }

  /** The item must be in the list. */
  remove(item: number): void {
    const block = this.#blockFor(item);
    const items = this.#blocks[block];
    // Scanning one block for the item costs less than the cache misses of comparing with its rows.
    const offset = items?.indexOf(item) ?? -1;
    if (offset < 0 || offset >= this.#sizes[block]!) throw new Error(`Item ${item} is not where its order puts it.`);
    items!.copyWithin(offset, offset + 1, this.#sizes[block]);
    this.#shrink(block);
  }

  removeLast(): void {
    this.#shrink(this.#blocks.length - 1);
  }

  /** The item must be in the list. */
  positionOf(item: number): number {
    const block = this.#blockFor(item);
    return (block === 0 ? 0 : this.#prefixSums().totalBefore(block)) + this.#blocks[block]!.indexOf(item);
  }

  /** The number of items before the first for which `isBefore` is false. */
  countWhile(isBefore: (item: number) => boolean): number {
    const block = partitionPoint(this.#lasts, this.#lasts.length, isBefore);
    if (block === this.#blocks.length) return this.length;
    return this.#prefixSums().totalBefore(block) + partitionPoint(this.#blocks[block]!, this.#sizes[block]!, isBefore);
  }

  /** The items at positions `from` up to `to`, as far as there are any. */
  slice(from: number, to: number): Int32Array {
    const result = new Int32Array(Math.max(0, Math.min(to, this.length) - from));
    if (result.length === 0) return result;
    let block = from === 0 ? 0 : this.#prefixSums().positionOf(from);
    let offset = from === 0 ? 0 : from - this.#prefixSums().totalBefore(block);
    for (let filled = 0; filled < result.length; block++, offset = 0) {
      const items = this.#blocks[block]!;
      const end = Math.min(this.#sizes[block]!, offset + result.length - filled);
      while (offset < end) result[filled++] = items[offset++]!;
    }
    return result;
  }

  #prefixSums(): PrefixSums {
    return (this.#sums ??= new PrefixSums(this.#sizes));
  }

  #blockFor(item: number): number {
    return this.#search(this.#lasts, this.#lasts.length, item);
  }

  /** `partitionPoint` without a closure, since every write runs it. */
  #search(items: ArrayLike<number>, size: number, item: number): number {
    let low = 0;
    for (let high = size; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.#compare(items[middle]!, item) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #resize(block: number, change: number): void {
    const size = (this.#sizes[block]! += change);
    if (size > 0) this.#lasts[block] = this.#blocks[block]![size - 1]!;
    this.#sums?.add(block, change);
    this.length += change;
  }

  #shrink(block: number): void {
    this.#resize(block, -1);
    if (this.#sizes[block] === 0) this.#removeBlock(block);
    else if (!this.#mergeWithNext(block) && block > 0) this.#mergeWithNext(block - 1);
  }

  #split(block: number): void {
    const kept = this.#capacity >>> 1;
    this.#addBlock(block + 1);
    this.#blocks[block + 1]!.set(this.#blocks[block]!.subarray(kept));
    this.#resize(block + 1, this.#capacity - kept);
    this.#resize(block, kept - this.#capacity);
  }

  #mergeWithNext(block: number): boolean {
    if (block + 1 === this.#blocks.length) return false;
    const moved = this.#sizes[block + 1]!;
    if (this.#sizes[block]! + moved > this.#capacity * 0.75) return false;
    this.#blocks[block]!.set(this.#blocks[block + 1]!.subarray(0, moved), this.#sizes[block]);
    this.#resize(block + 1, -moved);
    this.#resize(block, moved);
    this.#removeBlock(block + 1);
    return true;
  }

  /** The block, with room for one more item. It must have less than the full capacity in use. */
  #withRoom(block: number): Int32Array {
    const items = this.#blocks[block]!;
    if (this.#sizes[block]! < items.length) return items;
    return (this.#blocks[block] = grown(items, Math.min(this.#capacity, items.length * 2)));
  }

  #addBlock(block: number): void {
    if (this.#blocks.length === 0) {
      this.#blocks = [new Int32Array(Math.min(this.#capacity, FIRST_BLOCK_CAPACITY))];
      this.#sizes = [0];
      this.#lasts = [0];
      this.#sums = undefined;
      return;
    }
    this.#blocks.splice(block, 0, new Int32Array(this.#capacity));
    this.#sizes.splice(block, 0, 0);
    this.#lasts.splice(block, 0, 0);
    this.#sums = undefined;
  }

  #removeBlock(block: number): void {
    this.#blocks.splice(block, 1);
    this.#sizes.splice(block, 1);
    this.#lasts.splice(block, 1);
    this.#sums = undefined;
  }
}
