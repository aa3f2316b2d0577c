import type { Column } from '../storage/column.js';
import { withRoomFor } from '../storage/grown.js';
import { cellText } from '../values/cell.js';
import { numberWithText } from '../values/text.js';
import { LiveIndex } from './live-index.js';
import type { Selection } from './selection.js';

/** Stands for all cells that are equal by text: 30 for both 30 and "30", and null for no value. */
export type KeyPart = number | string | null;

export interface RowGroup {
  readonly key: readonly KeyPart[];
  count: number;
}

const BYTES_PER_GROUP = 200;

/** A selection's rows, grouped by equal cells. A group's id is used again once the group is empty. */
export class Grouping extends LiveIndex {
  readonly selection: Selection;
  readonly groups: (RowGroup | undefined)[] = [];
  readonly #by: readonly Column[];
  readonly #idByKey = new Map<KeyPart, number>();
  readonly #freeIds: number[] = [];
  #idBySlot: Int32Array;

  constructor(selection: Selection, by: readonly string[]) {
    super(selection.store);
    this.selection = selection;
    this.#by = by.map((name) => this.useColumn(name));
    this.#idBySlot = new Int32Array(this.store.slotCount);
    this.startScan(selection);
  }

  get count(): number {
    return this.#idByKey.size;
  }

  get bytes(): number {
    return this.#idBySlot.byteLength + this.groups.length * BYTES_PER_GROUP;
  }

  idAt(slot: number): number {
    return this.#idBySlot[slot]!;
  }

  protected enter(slot: number): void {
    const mapKey = this.#mapKey(slot);
    let id = this.#idByKey.get(mapKey);
    if (id === undefined) {
      id = this.#freeIds.pop() ?? this.groups.length;
      this.groups[id] = { key: this.#by.map((column) => keyPart(column, slot)), count: 0 };
      this.#idByKey.set(mapKey, id);
    }
    this.groups[id]!.count++;
    this.#idBySlot = withRoomFor(this.#idBySlot, slot);
    this.#idBySlot[slot] = id;
  }

  protected leave(slot: number): void {
    const id = this.idAt(slot);
    if (--this.groups[id]!.count > 0) return;
    this.#idByKey.delete(this.#mapKey(slot));
    this.groups[id] = undefined;
    this.#freeIds.push(id);
  }

  #mapKey(slot: number): KeyPart {
    if (this.#by.length === 1) return keyPart(this.#by[0]!, slot);
    return JSON.stringify(this.#by.map((column) => keyPart(column, slot)));
  }
}

function keyPart(column: Column, slot: number): KeyPart {
  const cell = column.cell(slot) ?? null;
  if (cell === null || typeof cell === 'number') return cell;
  const text = cellText(cell);
  return numberWithText(text) ?? text;
}
