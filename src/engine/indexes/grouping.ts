import type { Column } from '../storage/column.js';
import { SlotMap } from '../totals/slot-map.js';
import { type EqualityKey, keyOfCell } from './equality-key.js';
import { LiveIndex } from './live-index.js';
import type { Selection } from './selection.js';

/** Null stands for no value. */
export type KeyPart = EqualityKey | null;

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
  readonly #idBySlot: SlotMap;

  constructor(selection: Selection, by: readonly string[]) {
    super(selection.store);
    this.selection = selection;
    this.#by = by.map((name) => this.useColumn(name));
    this.#idBySlot = new SlotMap(this.store, selection.count);
    this.startScan(selection);
  }

  get count(): number {
    return this.#idByKey.size;
  }

  get bytes(): number {
    return this.#idBySlot.bytes + this.groups.length * BYTES_PER_GROUP;
  }

  idAt(slot: number): number {
    return this.#idBySlot.get(slot);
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
    this.#idBySlot.set(slot, id);
  }

  protected leave(slot: number): void {
    const id = this.idAt(slot);
    this.#idBySlot.delete(slot);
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
  return keyOfCell(column.cell(slot)) ?? null;
}
