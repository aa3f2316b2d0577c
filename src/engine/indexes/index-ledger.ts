import type { IndexParent, LiveIndex } from './live-index.js';

/** An index's own objects, closures and key. Only light indexes are many enough for these to matter. */
const BYTES_PER_LIGHT_INDEX = 1500;

/** So that a limit that is set low holds to the letter, this many light indexes count in full. */
const LIGHT_INDEXES_COUNTED_IN_FULL = 1000;
const WEIGHT_OF_FURTHER_LIGHT_INDEXES = 1 / 32;

/** Running totals of a cache's indexes. Only an index that has changed is measured again. */
export class IndexLedger {
  heldCount = 0;
  #heldLightCount = 0;
  #bytes = 0;
  #heldBytes = 0;
  readonly #unmeasured = new Set<LiveIndex>();

  /** The indexes in use, as `maxIndexes` counts them. */
  get heldWeight(): number {
    const further = Math.max(0, this.#heldLightCount - LIGHT_INDEXES_COUNTED_IN_FULL);
    return this.heldCount - further * (1 - WEIGHT_OF_FURTHER_LIGHT_INDEXES);
  }

  get bytes(): number {
    this.#measure();
    return this.#bytes;
  }

  get heldBytes(): number {
    this.#measure();
    return this.#heldBytes;
  }

  /** The index must not be held yet. */
  add(index: LiveIndex, parent: IndexParent, key: string, isLight: boolean): void {
    index.place = { parent, key, isLight, bytes: 0, isMeasured: false, unmeasured: this.#unmeasured };
    this.#unmeasured.add(index);
  }

  remove(index: LiveIndex): void {
    if (index.holders > 0) this.noteHeld(index, -1);
    this.#bytes -= index.place!.bytes;
    this.#unmeasured.delete(index);
    index.place = undefined;
  }

  /** With 1 when an index gets its first holder, and with -1 when it loses its last. */
  noteHeld({ place }: LiveIndex, change: 1 | -1): void {
    this.heldCount += change;
    this.#heldBytes += change * place!.bytes;
    if (place!.isLight) this.#heldLightCount += change;
  }

  #measure(): void {
    if (this.#unmeasured.size === 0) return;
    for (const index of this.#unmeasured) {
      const place = index.place!;
      const growth = (place.isLight ? BYTES_PER_LIGHT_INDEX : 0) + Math.ceil(index.bytes) - place.bytes;
      place.bytes += growth;
      place.isMeasured = true;
      this.#bytes += growth;
      if (index.holders > 0) this.#heldBytes += growth;
    }
    this.#unmeasured.clear();
  }
}
