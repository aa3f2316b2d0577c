import { HEAVY_SLICE, type Steps } from '../steps.js';

const CHUNK_SLOTS = HEAVY_SLICE;

/**
 * One pass over a table's slots that writes may interleave with. An index follows the writes to
 * slots that the scan `covers`, and ignores the others, since the scan has yet to read them.
 */
export class Scan {
  readonly #slotCount: number;
  readonly #isPending: Uint8Array;

  constructor(slotCount: number) {
    this.#slotCount = slotCount;
    this.#isPending = new Uint8Array(Math.ceil(slotCount / CHUNK_SLOTS)).fill(1);
  }

  covers(slot: number): boolean {
    return slot >= this.#slotCount || this.#isPending[Math.floor(slot / CHUNK_SLOTS)] === 0;
  }

  /**
   * Visits the chunks in scattered order. Tables are often sorted already, by time say, and in
   * their own order each row would displace the best one found so far.
   */
  *run(visit: (from: number, to: number) => void): Steps {
    const chunkCount = this.#isPending.length;
    let stride = Math.ceil(chunkCount * 0.618);
    while (greatestCommonDivisor(stride, chunkCount) > 1) stride++;
    for (let turn = 0; turn < chunkCount; turn++) {
      if (turn > 0) yield;
      const chunk = (turn * stride) % chunkCount;
      this.#isPending[chunk] = 0;
      visit(chunk * CHUNK_SLOTS, Math.min(this.#slotCount, (chunk + 1) * CHUNK_SLOTS));
    }
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
