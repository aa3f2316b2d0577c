import { type Anchor, type RangeAnchor, type ValueAnchor, pointOf, valueKeyOf } from '../../filter/anchors.js';
import type { Cell } from '../../values/cell.js';
import type { EqualityKey, Fold } from '../equality-key.js';
import { IntervalTree } from './interval-tree.js';

/** Holds items under anchors of one kind on one column, and finds those that a cell is under. */
export interface Router<Item, Kind extends Anchor = Anchor> {
  add(anchor: Kind, item: Item): void;
  remove(anchor: Kind, item: Item): void;
  visitAt(cell: Cell | undefined, visit: (item: Item) => void): void;
}

export class ValueRouter<Item> implements Router<Item, ValueAnchor> {
  readonly #fold: Fold | undefined;
  readonly #itemsByKey = new Map<EqualityKey | null | undefined, Item[]>();

  constructor(fold: Fold | undefined) {
    this.#fold = fold;
  }

  /** The most items under any one of the anchor's values. */
  crowdAt({ keys }: ValueAnchor): number {
    return keys.reduce<number>((most, key) => Math.max(most, this.#itemsByKey.get(key)?.length ?? 0), 0);
  }

  add({ keys }: ValueAnchor, item: Item): void {
    for (const key of keys) {
      const items = this.#itemsByKey.get(key);
      if (items) items.push(item);
      else this.#itemsByKey.set(key, [item]);
    }
  }

  remove({ keys }: ValueAnchor, item: Item): void {
    for (const key of keys) {
      const items = this.#itemsByKey.get(key)!;
      items[items.lastIndexOf(item)] = items.at(-1)!;
      items.pop();
      if (items.length === 0) this.#itemsByKey.delete(key);
    }
  }

  visitAt(cell: Cell | undefined, visit: (item: Item) => void): void {
    const items = this.#itemsByKey.get(valueKeyOf(cell, this.#fold));
    if (items) for (const item of items) visit(item);
  }
}

export class RangeRouter<Item> implements Router<Item, RangeAnchor> {
  readonly #kind: RangeAnchor['kind'];
  readonly #tree = new IntervalTree<Item>();

  constructor(kind: RangeAnchor['kind']) {
    this.#kind = kind;
  }

  add(anchor: RangeAnchor, item: Item): void {
    this.#tree.add(anchor, item);
  }

  remove(anchor: RangeAnchor): void {
    this.#tree.remove(anchor);
  }

  visitAt(cell: Cell | undefined, visit: (item: Item) => void): void {
    const point = pointOf(cell, this.#kind);
    if (point !== undefined) this.#tree.visitAt(point, visit);
  }
}
