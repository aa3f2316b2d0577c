import type { CsvScanner } from './csv-scanner.js';

const MOST_SLOTS = 2 ** 16;
const LONGEST_CACHED_BYTES = 64;
const MISSES_PER_HIT = 4;
const BYTES_PER_TEXT = 24;

/** Gives cells that repeat one string, found by their bytes. That saves both making and keeping another. */
export class CellTexts {
  readonly #bytes: Buffer;
  /** A hash has one slot, which holds the latest cell with that hash. */
  readonly #starts: Uint32Array;
  readonly #lengths: Uint8Array;
  readonly #texts: string[];
  /** For each column, how far its misses outweigh its hits. Once that is a whole cache's worth, it is not looked up. */
  readonly #debts: Int32Array;
  readonly #charge: (bytes: number) => void;

  constructor(bytes: Buffer, columnCount: number, charge: (bytes: number) => void) {
    this.#charge = charge;
    this.#debts = new Int32Array(columnCount);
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
    if (length > LONGEST_CACHED_BYTES || this.#debts[cell]! > MOST_SLOTS || scanner.isEscaped(cell))
      return this.#make(scanner, cell);
    // FNV-1a.
    let hash = 0x811c9dc5 | 0;
    for (let at = start; at < start + length; at++) hash = Math.imul(hash ^ bytes[at]!, 0x01000193);
    const slot = (hash ^ (hash >>> 16)) & (this.#starts.length - 1);
    if (this.#lengths[slot] === length) {
      const known = this.#starts[slot]!;
      let same = 0;
      while (same < length && bytes[known + same] === bytes[start + same]) same++;
      if (same === length) {
        this.#debts[cell] = Math.max(0, this.#debts[cell]! - MISSES_PER_HIT);
        return this.#texts[slot]!;
      }
    }
    this.#debts[cell]!++;
    this.#starts[slot] = start;
    this.#lengths[slot] = length;
    return (this.#texts[slot] = this.#make(scanner, cell));
  }

  #make(scanner: CsvScanner, cell: number): string {
    const text = scanner.text(cell);
    this.#charge(BYTES_PER_TEXT + 2 * text.length);
    return text;
  }
}
