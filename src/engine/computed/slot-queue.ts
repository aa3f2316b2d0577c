import { withRoomFor } from '../storage/grown.js';

/** Slots that wait for some work, each once. */
export class SlotQueue {
  #slots: number[] = [];
  /** One bit a slot. */
  #isQueued = new Uint8Array(0);

  get size(): number {
    return this.#slots.length;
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
    this.#slots.push(slot);
  }

  /** Empties the queue. */
  take(): number[] {
    const slots = this.#slots;
    this.#slots = [];
    for (const slot of slots) this.#isQueued[slot >>> 3] = 0;
    return slots;
  }
}
