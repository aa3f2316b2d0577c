import { grown, withRoomFor } from './grown.js';

// Unknown to clients, so that they cannot pick strings that collide. No result depends on it.
const HASH_SEED = (Math.random() * 2 ** 32) | 0;
const BYTES_PER_ENTRY = 48;

function hashOf(text: string): number {
  let hash = HASH_SEED;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Gives each distinct string a small code, and reuses the codes of removed strings. A hash table
 * with linear probing: against `Map` it takes a third of the memory, and copies by the block.
 */
export class StringTable {
  /** By code. A free code holds the empty string. */
  texts: string[] = [];
  size = 0;
  bytes = 0;
  /** Until this changes, each code stands for the same string. */
  removals = 0;
  #hashes = new Int32Array(0);
  /** Code + 1, or 0 for an empty bucket. At most half full. */
  #buckets = new Int32Array(16);
  #freeCodes: number[] = [];

  /** The code of `text`, or -1. */
  find(text: string): number {
    return this.#buckets[this.#bucketOf(text, hashOf(text))]! - 1;
  }

  /** The code of `text`, which is added if it is new. */
  intern(text: string): number {
    const hash = hashOf(text);
    const bucket = this.#bucketOf(text, hash);
    if (this.#buckets[bucket] !== 0) return this.#buckets[bucket]! - 1;
    const code = this.#freeCodes.pop() ?? this.texts.length;
    this.texts[code] = text;
    this.#hashes = withRoomFor(this.#hashes, code);
    this.#hashes[code] = hash;
    this.#buckets[bucket] = code + 1;
    this.bytes += BYTES_PER_ENTRY + 2 * text.length;
    if (++this.size * 2 > this.#buckets.length) this.#rehash(this.#buckets.length * 2);
    return code;
  }

  remove(code: number): void {
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    let hole = this.#hashes[code]! & mask;
    while (buckets[hole] !== code + 1) hole = (hole + 1) & mask;
    // Pull later entries back over the hole, so that churn leaves no tombstones.
    for (let next = (hole + 1) & mask; buckets[next] !== 0; next = (next + 1) & mask) {
      const distanceFromHome = (next - this.#hashes[buckets[next]! - 1]!) & mask;
      if (distanceFromHome >= ((next - hole) & mask)) {
        buckets[hole] = buckets[next]!;
        hole = next;
      }
    }
    buckets[hole] = 0;
    this.bytes -= BYTES_PER_ENTRY + 2 * this.texts[code]!.length;
    this.texts[code] = '';
    this.#freeCodes.push(code);
    this.size--;
    this.removals++;
  }

  reserve(size: number): void {
    this.#hashes = grown(this.#hashes, size);
    if (size * 2 > this.#buckets.length) this.#rehash(2 ** Math.ceil(Math.log2(size * 2)));
  }

  clone(): StringTable {
    const copy = new StringTable();
    copy.texts = this.texts.slice();
    copy.size = this.size;
    copy.bytes = this.bytes;
    copy.#hashes = this.#hashes.slice();
    copy.#buckets = this.#buckets.slice();
    copy.#freeCodes = this.#freeCodes.slice();
    return copy;
  }

  /** The bucket that holds `text`, or the empty one where it belongs. */
  #bucketOf(text: string, hash: number): number {
    const buckets = this.#buckets;
    const mask = buckets.length - 1;
    for (let bucket = hash & mask; ; bucket = (bucket + 1) & mask) {
      const code = buckets[bucket]! - 1;
      if (code < 0 || (this.#hashes[code] === hash && this.texts[code] === text)) return bucket;
    }
  }

  #rehash(bucketCount: number): void {
    const buckets = new Int32Array(bucketCount);
    const mask = bucketCount - 1;
    const old = this.#buckets;
    for (let at = 0; at < old.length; at++) {
      const entry = old[at]!;
      if (entry === 0) continue;
      let bucket = this.#hashes[entry - 1]! & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = entry;
    }
    this.#buckets = buckets;
  }
}
