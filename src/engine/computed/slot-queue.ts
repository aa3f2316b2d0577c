import { withRoomFor } from '../storage/grown.js';

/** A table may have thousands of queues, so past this length one keeps its bits alone. */
const MOST_LISTED = 1024;

/** Slots that wait for some work, each once. */
export class SlotQueue {
  #size = 0;
  #listed: number[] = [];
  /** One bit a slot. */
  #isQueued = new Uint8Array(0);

  get size(): number {
    return this.#size;
  }

  get bytes(): number {
    return this.#isQueued.byteLength;
  }

  add(slot: number): void {
    const byte = slot >>> 3;
    const bit = 1 << (slot & 7);
    if (byte >= this.#isQueued.length) this.#isQueued = withRoomFor(this.#isQueued, byte);
    if ((this.#isQueued[byte]! & bit) !== 0) return;
    this.#isQueued[byte]! |= bit;
    if (++this.#size === 1) this.#listed = [slot];
    else if (this.#size <= MOST_LISTED) this.#listed.push(slot);
  }

  /** Empties the queue. */
  take(): readonly number[] {
    if (this.#size === 0) return [];
    const slots = this.#size > MOST_LISTED ? this.#slotsFromBits() : this.#listed;
    this.clear();
    return slots;
  }

  clear(): void {
    if (this.#size > MOST_LISTED) this.#isQueued.fill(0);
    else if (this.#size > 0) for (const slot of this.#listed) this.#isQueued[slot >>> 3] = 0;
    this.#size = 0;
  }

  #slotsFromBits(): number[] {
    const slots = new Array<number>(this.#size);
    for (let byte = 0, at = 0; at < slots.length; byte++) {
      for (let bits = this.#isQueued[byte]!; bits !== 0; bits &= bits - 1)
        slots[at++] = byte * 8 + 31 - Math.clz32(bits & -bits);
    }
    return slots;
  }
}
