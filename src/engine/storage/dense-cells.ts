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
  /** Empty until the column has a number, and of half the size until one needs a double. */
  numbers: Int32Array | Float64Array = new Int32Array(0);
  /** Codes in `dictionary`. Empty until the column has a string, a list or an object. */
  codes: Int32Array = new Int32Array(0);
  dictionary: StringTable = new StringTable();
  /** `numbers` again under its own type: V8 is much faster where each access meets only one. */
  #integers: Int32Array | undefined = undefined;
  #doubles: Float64Array | undefined = undefined;
  #usesByCode: Int32Array = new Int32Array(0);

  constructor(capacity: number) {
    this.tags = new Uint8Array(capacity);
  }

  get bytesPerSlot(): number {
    return 1 + (this.numbers.length > 0 ? this.numbers.BYTES_PER_ELEMENT : 0) + (this.codes.length > 0 ? 4 : 0);
  }

  get(slot: number): Cell | undefined {
    switch (this.tags[slot]) {
      case NUMBER:
        return this.numberAt(slot);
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

  /** The slot must hold a number. */
  numberAt(slot: number): number {
    return this.#doubles ? this.#doubles[slot]! : this.#integers![slot]!;
  }

  /** The slot must be empty. Returns the cell's tag. */
  add(slot: number, cell: Cell): number {
    if (typeof cell === 'number') {
      this.#addNumber(slot, cell);
      return (this.tags[slot] = NUMBER);
    }
    const tag = tagOf(cell);
    if (tag >= STRING) this.#addText(slot, cellText(cell));
    return (this.tags[slot] = tag);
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
    if (this.numbers.length > 0) this.#setNumbers(grown(this.numbers, capacity));
    if (this.codes.length > 0) this.codes = grown(this.codes, capacity);
  }

  clone(): DenseCells {
    const copy = new DenseCells(0);
    copy.tags = this.tags.slice();
    copy.#setNumbers(this.numbers.slice());
    copy.codes = this.codes.slice();
    copy.dictionary = this.dictionary.clone();
    copy.#usesByCode = this.#usesByCode.slice();
    return copy;
  }

  #addNumber(slot: number, cell: number): void {
    const isSmall = (cell | 0) === cell;
    if (this.#doubles) {
      this.#doubles[slot] = cell;
    } else if (isSmall && this.#integers) {
      this.#integers[slot] = cell;
    } else {
      const numbers = new (isSmall ? Int32Array : Float64Array)(this.tags.length);
      numbers.set(this.numbers);
      numbers[slot] = cell;
      this.#setNumbers(numbers);
    }
  }

  #setNumbers(numbers: Int32Array | Float64Array): void {
    this.numbers = numbers;
    this.#integers = numbers instanceof Int32Array && numbers.length > 0 ? numbers : undefined;
    this.#doubles = numbers instanceof Float64Array ? numbers : undefined;
  }

  #addText(slot: number, text: string): void {
    if (this.codes.length === 0) this.codes = new Int32Array(this.tags.length);
    const code = this.dictionary.intern(text);
    this.codes[slot] = code;
    if (code >= this.#usesByCode.length) this.#usesByCode = withRoomFor(this.#usesByCode, code);
    this.#usesByCode[code]!++;
  }
}
