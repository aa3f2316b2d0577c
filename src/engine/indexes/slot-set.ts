import { withRoomFor } from '../storage/grown.js';

/** A list costs 64 bits a member, and moves half of itself at each change. */
const SLOTS_PER_LISTED_MEMBER = 128;
const SHORTEST_LIMIT = 256;
const LONGEST_LIMIT = 8192;

/** Some of a table's slots: an ascending list while they are few, and otherwise one bit a slot. */
export class SlotSet {
  count = 0;
  readonly #table: { readonly slotCount: number };
  #list: number[] = [];
  #bits: Int32Array | undefined = undefined;

  constructor(table: { readonly slotCount: number }) {
    this.#table = table;
  }

  get bytes(): number {
    return this.#bits?.byteLength ?? 12 * this.count;
  }

  has(slot: number): boolean {
    const bits = this.#bits;
    if (bits) return slot >>> 5 < bits.length && (bits[slot >>> 5]! & (1 << slot)) !== 0;
    const at = this.#countBelow(slot);
    return at < this.count && this.#list[at] === slot;
  }

  /** The slot must not be a member. */
  add(slot: number): void {
    if (!this.#bits && this.count >= this.#listLimit) this.#turnToBits();
    if (this.#bits) setBit((this.#bits = withRoomFor(this.#bits, slot >>> 5)), slot);
    else this.#list.splice(this.#countBelow(slot), 0, slot);
    this.count++;
  }

  /** Adds the first `count` of `slots`. They must ascend, with no member among or between them. Call `compact` after the last run. */
  addRun(slots: Int32Array, count: number): void {
    if (count === 0) return;
    if (!this.#bits && this.count + count > SHORTEST_LIMIT) this.#turnToBits();
    if (this.#bits) setBits((this.#bits = withRoomFor(this.#bits, slots[count - 1]! >>> 5)), slots, count);
    else this.#list.splice(this.#countBelow(slots[0]!), 0, ...slots.subarray(0, count));
    this.count += count;
  }

  compact(): void {
    if (this.#bits && this.count <= this.#listLimit) this.#turnToList();
  }

  /** The slot must be a member. */
  remove(slot: number): void {
    if (this.#bits) this.#bits[slot >>> 5]! &= ~(1 << slot);
    else this.#list.splice(this.#countBelow(slot), 1);
    this.count--;
    if (this.#bits && this.count * 4 < this.#listLimit) this.#turnToList();
  }

  /** Writes the members from `from` up to `to` into `slots`, ascending, and returns their number. */
  listSlots(from: number, to: number, slots: Int32Array): number {
    if (this.#bits) return listBits(this.#bits, from, to, slots);
    const list = this.#list;
    let count = 0;
    for (let at = this.#countBelow(from); at < list.length && list[at]! < to; at++) slots[count++] = list[at]!;
    return count;
  }

  get #listLimit(): number {
    return Math.min(LONGEST_LIMIT, Math.max(SHORTEST_LIMIT, this.#table.slotCount / SLOTS_PER_LISTED_MEMBER));
  }

  #countBelow(slot: number): number {
    const list = this.#list;
    let low = 0;
    for (let high = list.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (list[middle]! < slot) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #turnToBits(): void {
    this.#bits = new Int32Array((this.#table.slotCount >>> 5) + 1);
    setBits(this.#bits, Int32Array.from(this.#list), this.count);
    this.#list = [];
  }

  #turnToList(): void {
    const slots = new Int32Array(this.count);
    this.listSlots(0, this.#table.slotCount, slots);
    this.#list = Array.from(slots);
    this.#bits = undefined;
  }
}

/** A shift counts modulo 32, so `1 << slot` is the slot's bit within its word. */
function setBit(bits: Int32Array, slot: number): void {
  bits[slot >>> 5]! |= 1 << slot;
}

function setBits(bits: Int32Array, slots: Int32Array, count: number): void {
  for (let at = 0; at < count; at++) setBit(bits, slots[at]!);
}

export function listBits(bits: Int32Array, from: number, to: number, slots: Int32Array): number {
  let count = 0;
  for (let word = from >>> 5; word << 5 < to && word < bits.length; word++) {
    // `rest & -rest` is the lowest bit that is set, and `rest & (rest - 1)` clears it.
    for (let rest = bits[word]!; rest !== 0; rest &= rest - 1) {
      const slot = (word << 5) + 31 - Math.clz32(rest & -rest);
      if (slot >= from && slot < to) slots[count++] = slot;
    }
  }
  return count;
}
