import {
  BOOLEAN_FALSE,
  BOOLEAN_TRUE,
  type Cell,
  JSON_TEXT,
  JsonText,
  MISSING,
  NULL,
  NUMBER,
  STRING,
  cellText,
  tagOf,
} from '../values/cell.js';
import { grown, withRoomFor } from './grown.js';
import { StringTable } from './string-table.js';

/** The cells of a column that many rows have: typed arrays by slot, with texts in a dictionary. */
export class DenseCells {
  tags: Uint8Array;
  /** Empty until the column has a number. */
  numbers: Float64Array = new Float64Array(0);
  /** Codes in `dictionary`. Empty until the column has a string, a list or an object. */
  codes: Int32Array = new Int32Array(0);
  dictionary: StringTable = new StringTable();
  #usesByCode: Int32Array = new Int32Array(0);

  constructor(capacity: number) {
    this.tags = new Uint8Array(capacity);
  }

  get bytesPerSlot(): number {
    return 1 + (this.numbers.length > 0 ? 8 : 0) + (this.codes.length > 0 ? 4 : 0);
  }

  get(slot: number): Cell | undefined {
    switch (this.tags[slot]) {
      case NUMBER:
        return this.numbers[slot];
      case STRING:
        return this.dictionary.texts[this.codes[slot]!];
      case JSON_TEXT:
        return new JsonText(this.dictionary.texts[this.codes[slot]!]!);
      case BOOLEAN_TRUE:
        return true;
      case BOOLEAN_FALSE:
        return false;
      case NULL:
        return null;
      default:
        return undefined;
    }
  }

  /** The slot must be empty. */
  add(slot: number, cell: Cell): void {
    const tag = tagOf(cell);
    this.tags[slot] = tag;
    if (typeof cell === 'number') {
      if (this.numbers.length === 0) this.numbers = new Float64Array(this.tags.length);
      this.numbers[slot] = cell;
    } else if (tag >= STRING) {
      if (this.codes.length === 0) this.codes = new Int32Array(this.tags.length);
      const code = this.dictionary.intern(cellText(cell));
      this.codes[slot] = code;
      if (code >= this.#usesByCode.length) this.#usesByCode = withRoomFor(this.#usesByCode, code);
      this.#usesByCode[code]!++;
    }
  }

  /** Empties the slot, and returns the tag that it had. */
  remove(slot: number): number {
    const tag = this.tags[slot]!;
    this.tags[slot] = MISSING;
    if (tag >= STRING && --this.#usesByCode[this.codes[slot]!]! === 0) this.dictionary.remove(this.codes[slot]!);
    return tag;
  }

  grow(capacity: number): void {
    this.tags = grown(this.tags, capacity);
    if (this.numbers.length > 0) this.numbers = grown(this.numbers, capacity);
    if (this.codes.length > 0) this.codes = grown(this.codes, capacity);
  }

  clone(): DenseCells {
    const copy = new DenseCells(0);
    copy.tags = this.tags.slice();
    copy.numbers = this.numbers.slice();
    copy.codes = this.codes.slice();
    copy.dictionary = this.dictionary.clone();
    copy.#usesByCode = this.#usesByCode.slice();
    return copy;
  }
}
