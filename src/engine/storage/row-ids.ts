import { grown, withRoomFor } from './grown.js';
import { StringTable } from './string-table.js';

const MOST_DIGITS = 9;
const SPARE_NUMBERS = 1024;

/**
 * Gives each row id a slot, and reuses the slots of removed ids. Ids very often count from 0 or 1,
 * so a small whole number finds its slot in an array, and costs no string and no hash.
 */
export class RowIds {
  size = 0;
  /** One more than the highest slot ever used. */
  slotCount = 0;
  /** The id itself if it is in `#slotByNumber`, and otherwise `~code` of its text. */
  #idBySlot = new Int32Array(0);
  /** Slot + 1, or 0. */
  #slotByNumber = new Int32Array(0);
  #texts = new StringTable();
  #slotByCode = new Int32Array(0);
  #freeSlots: number[] = [];

  get bytes(): number {
    return this.size * 12 + this.#texts.bytes;
  }

  /** The id's slot, or -1. */
  find(id: string): number {
    return this.#find(id, smallNumberOf(id));
  }

  idAt(slot: number): string {
    const id = this.#idBySlot[slot]!;
    return id >= 0 ? String(id) : this.#texts.texts[~id]!;
  }

  /** The id's slot, which is taken now if the id is new. */
  claim(id: string): number {
    const number = smallNumberOf(id);
    // This bound never falls, so a number that is in the array is never looked for among the texts alone.
    if (number < 0 || number >= 2 * this.#idBySlot.length + SPARE_NUMBERS) return this.#claimText(id);
    const known = this.#find(id, number);
    if (known >= 0) return known;
    if (number >= this.#slotByNumber.length) {
      this.#slotByNumber = grown(this.#slotByNumber, Math.max(2 * number, this.#idBySlot.length) + 16);
    }
    const slot = this.#takeSlot(number);
    this.#slotByNumber[number] = slot + 1;
    return slot;
  }

  remove(slot: number): void {
    const id = this.#idBySlot[slot]!;
    if (id >= 0) this.#slotByNumber[id] = 0;
    else this.#texts.remove(~id);
    this.#freeSlots.push(slot);
    this.size--;
  }

  reserve(size: number): void {
    this.#idBySlot = grown(this.#idBySlot, size);
  }

  clone(): RowIds {
    const copy = new RowIds();
    copy.size = this.size;
    copy.slotCount = this.slotCount;
    copy.#idBySlot = this.#idBySlot.slice();
    copy.#slotByNumber = this.#slotByNumber.slice();
    copy.#texts = this.#texts.clone();
    copy.#slotByCode = this.#slotByCode.slice();
    copy.#freeSlots = this.#freeSlots.slice();
    return copy;
  }

  /** A number that came while the table was small is among the texts, so both places are tried. */
  #find(id: string, number: number): number {
    if (number >= 0 && number < this.#slotByNumber.length && this.#slotByNumber[number] !== 0)
      return this.#slotByNumber[number]! - 1;
    const code = this.#texts.size > 0 ? this.#texts.find(id) : -1;
    return code < 0 ? -1 : this.#slotByCode[code]!;
  }

  #claimText(id: string): number {
    const { size } = this.#texts;
    if (size === 0) this.#texts.reserve(this.#idBySlot.length - this.size);
    const code = this.#texts.intern(id);
    if (this.#texts.size === size) return this.#slotByCode[code]!;
    if (code >= this.#slotByCode.length) this.#slotByCode = withRoomFor(this.#slotByCode, code);
    return (this.#slotByCode[code] = this.#takeSlot(~code));
  }

  #takeSlot(id: number): number {
    const slot = this.#freeSlots.pop() ?? this.slotCount++;
    if (slot >= this.#idBySlot.length) this.#idBySlot = withRoomFor(this.#idBySlot, slot);
    this.#idBySlot[slot] = id;
    this.size++;
    return slot;
  }
}

/** The number whose text `id` is, or -1. So "7" has one, but "07" has none. */
function smallNumberOf(id: string): number {
  if (id.length === 0 || id.length > MOST_DIGITS || (id.length > 1 && id.charCodeAt(0) === 0x30)) return -1;
  let number = 0;
  for (let at = 0; at < id.length; at++) {
    const digit = id.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}
