import { HEAVY_SLICE, type Steps } from '../steps.js';

const CHUNK_SLOTS = HEAVY_SLICE;

/** The rows that a scan reads. */
export interface SlotSource {
  readonly count: number;
  /** Writes its slots from `from` up to `to` into `slots`, ascending, and returns their number. */
  listSlots(from: number, to: number, slots: Int32Array): number;
}

/** Takes the first `count` of `slots`, and may overwrite them. */
export type ChunkVisitor = (slots: Int32Array, count: number) => void;

/**
 * One pass over a table's slots that writes may interleave with. An index follows the writes to
 * slots that the scan `covers`, and ignores the others, since the scan has yet to read them.
 */
export class Scan {
  readonly #slotCount: number;
  /** By chunk. Undefined until the scan starts. */
  #isPending: Uint8Array | undefined = undefined;

  constructor(slotCount: number) {
    this.#slotCount = slotCount;
  }

  covers(slot: number): boolean {
    return slot >= this.#slotCount || this.#isPending?.[Math.floor(slot / CHUNK_SLOTS)] === 0;
  }

  /**
   * Visits the chunks in scattered order. Tables are often sorted already, by time say, and in
   * their own order each row would displace the best one found so far.
   */
  *run(source: SlotSource, visit: ChunkVisitor): Steps {
    if (source.count <= CHUNK_SLOTS) {
      const few = new Int32Array(source.count);
      visit(few, source.listSlots(0, this.#slotCount, few));
      return;
    }
    const slots = new Int32Array(CHUNK_SLOTS);
    const chunkCount = Math.ceil(this.#slotCount / CHUNK_SLOTS);
    this.#isPending = new Uint8Array(chunkCount).fill(1);
    let stride = Math.ceil(chunkCount * 0.618);
    while (greatestCommonDivisor(stride, chunkCount) > 1) stride++;
    for (let turn = 0; turn < chunkCount; turn++) {
      if (turn > 0) yield;
      const chunk = (turn * stride) % chunkCount;
      this.#isPending[chunk] = 0;
      const from = chunk * CHUNK_SLOTS;
      visit(slots, source.listSlots(from, Math.min(this.#slotCount, from + CHUNK_SLOTS), slots));
    }
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
