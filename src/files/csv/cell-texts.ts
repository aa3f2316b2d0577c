import type { CsvScanner } from './csv-scanner.js';

const MOST_SLOTS = 2 ** 16;
const LONGEST_CACHED_BYTES = 64;
const BYTES_PER_TEXT = 24;

/** Gives cells that repeat one string, found by their bytes. That saves both making and keeping another. */
export class CellTexts {
  /** About the memory of all the strings that it has made. */
  madeBytes = 0;
  readonly #bytes: Buffer;
  /** A hash has one slot, which holds the latest cell with that hash. */
  readonly #starts: Uint32Array;
  readonly #lengths: Uint8Array;
  readonly #texts: string[];

  constructor(bytes: Buffer) {
    const slots = Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(bytes.length + 1)));
    this.#bytes = bytes;
    this.#starts = new Uint32Array(slots);
    this.#lengths = new Uint8Array(slots);
    this.#texts = new Array<string>(slots).fill('');
  }

  of(scanner: CsvScanner, cell: number): string {
    const bytes = this.#bytes;
    const start = scanner.starts[cell]!;
    const length = scanner.ends[cell]! - start;
    if (length > LONGEST_CACHED_BYTES || scanner.isEscaped(cell)) return this.#make(scanner, cell);
    // FNV-1a.
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < start + length; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
    const slot = (hash ^ (hash >>> 16)) & (this.#starts.length - 1);
    if (this.#lengths[slot] === length) {
      const known = this.#starts[slot]!;
      let same = 0;
      while (same < length && bytes[known + same] === bytes[start + same]) same++;
      if (same === length) return this.#texts[slot]!;
    }
    this.#starts[slot] = start;
    this.#lengths[slot] = length;
    return (this.#texts[slot] = this.#make(scanner, cell));
  }

  #make(scanner: CsvScanner, cell: number): string {
    const text = scanner.text(cell);
    this.madeBytes += BYTES_PER_TEXT + 2 * text.length;
    return text;
  }
}
