import type { RowList } from '../filter/row-test.js';
import { HEAVY_SLICE, type Steps } from '../steps.js';

/** A light scan takes about this many steps, as long as its chunks stay within bounds. */
const LIGHT_CHUNKS = 64;
const WIDEST_CHUNK = 8 * HEAVY_SLICE;

/** A `light` scan drops most rows in a tight loop, so it can take more of them in a step. */
export type ScanWeight = 'light' | 'heavy' | { readonly rowsPerStep: number };

/** The rows that a scan reads. */
export interface SlotSource extends RowList {
  /** No fewer than it lists. */
  readonly count: number;
}

/** Those rows of `whole` that `part` lists. */
export class PartOfSource implements SlotSource {
  readonly #whole: SlotSource;
  readonly #part: RowList;

  constructor(whole: SlotSource, part: RowList) {
    this.#whole = whole;
    this.#part = part;
  }

  get count(): number {
    return this.#whole.count;
  }

  listSlots(from: number, to: number, slots: Int32Array): number {
    return this.#part.listSlots(from, to, slots);
  }
}

/** Takes the first `count` of `slots`, and may overwrite them. */
export type ChunkVisitor = (slots: Int32Array, count: number) => void;

/**
 * One pass over a table's slots that writes may interleave with. An index follows the writes to
 * slots that the scan `covers`, and ignores the others, since the scan has yet to read them.
 */
export class Scan {
  readonly #slotCount: number;
  readonly #weight: ScanWeight;
  readonly #chunkSlots: number;
  /** By chunk. Undefined until the scan starts. */
  #isPending: Uint8Array | undefined = undefined;

  constructor(slotCount: number, weight: ScanWeight) {
    this.#slotCount = slotCount;
    this.#weight = weight;
    const wanted = weight === 'light' ? Math.ceil(slotCount / LIGHT_CHUNKS) : 0;
    this.#chunkSlots =
      typeof weight === 'object' ? weight.rowsPerStep : Math.min(WIDEST_CHUNK, Math.max(HEAVY_SLICE, wanted));
  }

  covers(slot: number): boolean {
    return slot >= this.#slotCount || this.#isPending?.[Math.floor(slot / this.#chunkSlots)] === 0;
  }

  *run(source: SlotSource, visit: ChunkVisitor): Steps {
    if (source.count <= Math.min(HEAVY_SLICE, this.#chunkSlots)) {
      const few = new Int32Array(source.count);
      visit(few, source.listSlots(0, this.#slotCount, few));
      return;
    }
    const slots = new Int32Array(this.#chunkSlots);
    const chunkCount = Math.ceil(this.#slotCount / slots.length);
    this.#isPending = new Uint8Array(chunkCount).fill(1);
    const stride = this.#weight === 'light' ? 1 : scatteringStride(chunkCount);
    for (let turn = 0; turn < chunkCount; turn++) {
      if (turn > 0) yield;
      const chunk = (turn * stride) % chunkCount;
      this.#isPending[chunk] = 0;
      const from = chunk * slots.length;
      visit(slots, source.listSlots(from, Math.min(this.#slotCount, from + slots.length), slots));
    }
  }
}

/**
 * A stride that reaches every chunk, in scattered order. Tables are often sorted already, by time
 * say, and in their own order each row would displace the best one found so far.
 */
function scatteringStride(chunkCount: number): number {
  let stride = Math.ceil(chunkCount * 0.618);
  while (greatestCommonDivisor(stride, chunkCount) > 1) stride++;
  return stride;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}
